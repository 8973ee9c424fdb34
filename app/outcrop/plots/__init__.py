"""Figure descriptions as pictures. One piece of drawing code serves the screen and every file."""
