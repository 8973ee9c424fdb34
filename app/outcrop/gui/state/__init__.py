"""What the window shows and is working on, apart from any widget."""
