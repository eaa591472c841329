"""The array types, and iteration on arrays."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Value: TypeAlias = Array | float
"""One number for all designs, or one for each."""


def fixed_point(step: Callable[[Array], Array], start: Array, tolerance: float = 1e-12) -> Array:
    """Iterate x = step(x) to a relative tolerance. The last axis runs over designs.

    A design stops moving once it has settled, so its result does not depend on its batch.
    One that has not settled in 200 steps is NaN.
    """
    value = start
    moving = np.ones(start.shape[-1], dtype=bool)
    for _ in range(200):
        proposed = step(value)
        unsettled = np.abs(proposed - value) > tolerance * np.abs(proposed)
        value = np.where(moving, proposed, value)
        moving &= np.atleast_2d(unsettled).any(axis=0)
        if not moving.any():
            return value
    return np.where(moving, np.nan, value)
