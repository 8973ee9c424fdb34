"""Each format has a module here, with a function that recognises it and one that reads it."""
