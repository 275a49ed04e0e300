"""Walks whose steps are whole multiples of one span."""

import math
from collections.abc import Iterable
from fractions import Fraction


def common_span(values: Iterable[float]) -> float | None:
    """The largest number of which all are whole multiples; None if it is absurdly small."""
    sizes = [abs(value) for value in values if value]
    if not sizes:
        return None
    largest = max(sizes)
    ratios = [size / largest for size in sizes]
    fractions = [Fraction(ratio).limit_denominator(10_000) for ratio in ratios]
    if any(
        abs(ratio - fraction) > 1e-12 for ratio, fraction in zip(ratios, fractions, strict=True)
    ):
        return None
    return largest / math.lcm(*(fraction.denominator for fraction in fractions))


def between_points(barrier: float, span: float, origin: float = 0.0) -> float:
    """The midpoint above the last lattice point at or below the barrier.

    "Above the barrier" means the same there, and no rounding in a sum can change the outcome.
    """
    position = (barrier - origin) / span
    return origin + (math.floor(position + 1e-9 + 1e-13 * abs(position)) + 0.5) * span
