"""Finding the lines of a script in long recordings, with no model to start from."""
