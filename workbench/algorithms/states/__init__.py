"""The records of what goes on inside each algorithm, and how each is captioned and drawn."""
