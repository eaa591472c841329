"""Fixed points of steps that are too costly to repeat often, or that overshoot."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from hxmoo.physics.arrays import Array

Result = TypeVar("Result")
TOLERANCE = 1e-10


def settle(step: Callable[[Array], tuple[Array, Result]], start: Array) -> Result:
    """What `step` works out at its fixed point, found by secant steps (Anderson's method of depth one).

    The unknowns are positive, with a row for each and a column for each design. `step` returns better ones,
    and its result. A design stays where it has settled, so its result does not depend on its batch.
    One that has not settled in 200 steps is NaN.
    """
    value, before = start, None
    for _ in range(200):
        proposed, result = step(value)
        residual = np.log(proposed / value)
        moving = (np.abs(residual) > TOLERANCE).any(axis=0)
        if not moving.any():
            return result
        following = proposed
        if before is not None:
            change = residual - before[1]
            weight = (residual * change).sum(axis=0) / ((change * change).sum(axis=0) + 1e-300)
            # Above 1 the secant points back to a fixed point that repels, so run on ahead instead.
            weight = np.where(weight < 1, np.maximum(weight, -1), -1)
            following = proposed * (before[0] / proposed) ** weight
        value, before = np.where(moving, following, value), (proposed, residual)
    return step(np.where(moving, np.nan, value))[1]
