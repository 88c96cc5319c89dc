"""Array type names and a guard for arrays that are shared."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_Array = TypeVar("_Array", bound=np.ndarray)


def frozen(array: _Array) -> _Array:
    """Make an array read-only, so that a caller can't corrupt a cached value."""
    array.flags.writeable = False
    return array
