"""What the heavy-tailed problems share: a large sum is almost always one large term."""

import math
from collections.abc import Callable

import numpy as np

from rareviz.engine.jit import inline
from rareviz.laws.base import Law
from rareviz.laws.formulas import from_hazard

LARGEST_SHARE = "largest step ÷ sum"
LEVEL_OVER_SUM = "level ÷ sum"


def log_any(log_each: float, count: float) -> float:
    """ln(1 − (1 − q)^count), from ln q."""
    if log_each < -40:
        return log_each + math.log(count)
    if log_each > -1e-16:
        return 0.0
    return math.log(-math.expm1(count * math.log1p(-math.exp(log_each))))


@inline
def rank(value: float, largest: float, second: float, rest: float) -> tuple[float, float, float]:
    """Update the largest term, the second largest, and the sum of all but the largest."""
    smaller = value if value < largest else largest
    return (
        value if value > largest else largest,
        smaller if smaller > second else second,
        rest + smaller,
    )


def unseen_second_jump(
    step: Law, others: float, level: float, in_chain: bool = False
) -> Callable[[int], float]:
    """The share of the answer due to a second large step, too rare for the run to have met.

    Beside a step y, the jump need only pass level − y, which raises its chance by the factor
    g(y) = tail(level − y) / tail(level). The share is ∫ others·(g − 1) dF over the unseen y.
    """

    def share(samples: int) -> float:
        if others <= 0 or level <= 0:
            return 0.0
        rarest = from_hazard(step.packed, math.log(max(others * samples, 2)))
        if rarest >= level:
            return 0.0
        y = np.geomspace(rarest, level, 40)
        log_gain = step.log_tail(np.maximum(y, level - y)) - step.log_tail(level)
        log_weight = step.log_density(y) + np.log(y * others)
        integrand = np.exp(np.minimum(log_weight + log_gain, 30)) - np.exp(log_weight)
        missed = float(np.trapezoid(integrand, np.log(y)))
        return min(missed, 1 / samples) if in_chain else missed  # a chain seeks such states out

    return share
