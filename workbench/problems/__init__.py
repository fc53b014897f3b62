"""The problems: their data, costs, moves and generators."""
