"""How large an input may be. Each limit is checked before anything of that size is allocated."""

FILE_BYTES = 128 * 2**20  # on disk, and again once unpacked
LINES = 5_000_000
SHEET_CELLS = 5_000_000
POINTS = 2_000_000  # cities of a TSP given by coordinates, or jobs without setups
MATRIX_SIDE = 10_000  # elements of anything that is kept as a square matrix
MATRIX_CELLS = MATRIX_SIDE**2
