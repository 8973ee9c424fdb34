"""What all work needs of the machine: threads, progress, files, the log and the bundled files."""
