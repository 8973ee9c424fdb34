"""From fitted classes to groups of any shape."""
