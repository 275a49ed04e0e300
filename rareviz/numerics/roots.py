"""Root finding and minimising in one dimension, without a bracket given in advance."""

import math
from collections.abc import Callable

from scipy.optimize import brentq, minimize_scalar


def increasing_root(
    function: Callable[[float], float], start: float, low: float, high: float, step: float = 1.0
) -> float:
    """Where an increasing function crosses 0 inside (low, high); it is never called at the ends.

    The search doubles its stride towards an infinite end and halves the gap to a finite one, so
    it finds a root beside a pole. With no crossing, it returns the last point before the end.
    """

    def tame(x: float) -> float:
        try:
            return min(max(function(x), -1e300), 1e300)
        except OverflowError:
            return math.copysign(1e300, x - start)

    at_start = tame(start)
    if at_start == 0:
        return start
    direction, end = (1, high) if at_start < 0 else (-1, low)
    near = start
    while abs(step) < 1e300:
        far = near + direction * min(step, abs(end - near) / 2)
        if far == end or (far == near and step > abs(end - near)):
            break
        if tame(far) * direction >= 0:
            return float(brentq(tame, near, far, xtol=1e-300, rtol=1e-15, maxiter=2000, disp=False))
        near, step = far, step * 2
    return near


def minimum(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with a single trough is least."""
    options = {"xatol": 1e-10 * (high - low)}
    return float(minimize_scalar(function, bounds=(low, high), method="bounded", options=options).x)
