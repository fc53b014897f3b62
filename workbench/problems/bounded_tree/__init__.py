"""The minimum spanning tree with a bounded diameter."""
