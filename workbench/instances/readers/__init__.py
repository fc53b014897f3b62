"""A module for each file format, with a function `read(source, options)`."""
