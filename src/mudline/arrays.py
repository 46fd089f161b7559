"""Array types and the compiler settings that the numerical kernels share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.int64]

# Free reordering of arithmetic, but no assumption that values are finite: a diverging run must
# still be seen to diverge.
FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}
