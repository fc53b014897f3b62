"""Compiled operators on tours that are stored as successor and predecessor arrays."""
