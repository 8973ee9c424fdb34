"""The one score of how unlike the rest a row is. docs/methods/unusual.md gives the method."""
