"""Opening, saving and changing a project, on behalf of the menus and panels."""
