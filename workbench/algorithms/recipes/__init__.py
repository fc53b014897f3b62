"""The published methods, composed from the generic algorithms."""
