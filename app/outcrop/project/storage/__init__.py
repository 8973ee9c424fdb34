"""The project file. docs/projects.md gives its format."""
