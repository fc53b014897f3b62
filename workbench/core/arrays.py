"""The array types that cross the compiled boundary."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]

# One C-contiguous array whose shape is fixed by the problem, so any algorithm can copy or stack it.
Solution: TypeAlias = Ints
