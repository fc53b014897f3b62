"""The mirrored travelling tournament."""
