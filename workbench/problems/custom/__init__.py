"""Problems that users define with plain Python functions."""
