"""Choosing parameters: search spaces, studies and the tuning widget."""
