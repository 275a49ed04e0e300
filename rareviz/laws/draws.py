"""Drawing from a law inside a kernel."""

import math

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.elementary import exp
from rareviz.engine.jit import inline, kernel
from rareviz.engine.streams import Stream, exponential, exponentials, normal, normals, uniform
from rareviz.laws import packed as kinds
from rareviz.laws.packed import Packed


@kernel
def standard_gamma(rng: Stream, shape: float) -> float:
    """Marsaglia and Tsang's method. A shape below 1 is raised by 1 and corrected."""
    correction = math.exp(-exponential(rng) / shape) if shape < 1 else 1.0
    d = (shape + 1 if shape < 1 else shape) - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        z = normal(rng)
        v, u = (1 + c * z) ** 3, uniform(rng)
        if v > 0 and (u < 1 - 0.0331 * z**4 or math.log(u) < z * z / 2 + d * (1 - v + math.log(v))):
            return d * v * correction


@kernel
def poisson(rng: Stream, mean: float) -> float:
    """Count arrivals before time `mean`, leaping over a gamma-distributed stretch while far."""
    count = 0.0
    while mean > 30:
        leap = np.floor(mean - 3 * math.sqrt(mean))
        time = standard_gamma(rng, leap)
        if time > mean:  # overshot: the earlier arrivals are uniform on [0, time]
            for _ in range(int(leap) - 1):
                count += uniform(rng) * time < mean
            return count
        count, mean = count + leap, mean - time
    time = exponential(rng)
    while time < mean:
        count, time = count + 1, time + exponential(rng)
    return count


@inline
def tilted_weibull_log_shape(shape: float, slope: float, x: float) -> float:
    """ln of x^(shape − 1)·exp(−x^shape + slope·x): a tilted unit Weibull, up to a constant."""
    log_x = math.log(x)
    return (shape - 1) * log_x - math.exp(shape * log_x) + slope * x


@kernel
def _tilted_weibull(rng: Stream, law: Packed) -> float:
    """Rejection for a log-concave density.

    It has fallen by the factor e at `left` below the mode and `right` above it, so beyond those
    points it lies under exp(−distance / width).
    """
    shape, slope, mode, left, right = law.a, law.b * law.c, law.d, law.e, law.f
    peak = tilted_weibull_log_shape(shape, slope, mode)
    while True:
        width = right if uniform(rng) * (left + right) < right else -left
        distance, envelope = uniform(rng) * (1 + 1 / math.e), 0.0
        if distance > 1:
            distance = 1 + exponential(rng)
            envelope = -distance
        x = mode + width * distance
        if x > 0 and envelope - exponential(rng) < tilted_weibull_log_shape(shape, slope, x) - peak:
            return float(law.b * x)


@kernel
def _draw_other(rng: Stream, law: Packed) -> float:
    kind = law.kind
    a: float = law.a
    b: float = law.b
    c: float = law.c
    if kind == kinds.TWO_POINT:
        return b if uniform(rng) < a else c
    if kind == kinds.UNIFORM:
        return a + (b - a) * uniform(rng)
    if kind == kinds.PARETO:
        return b * (math.exp(exponential(rng) / a) - 1)
    if kind == kinds.LOGNORMAL:
        return math.exp(a + b * normal(rng))
    if kind == kinds.WEIBULL:
        return b * math.pow(exponential(rng), 1 / a)
    if kind == kinds.GAMMA:
        return standard_gamma(rng, a) / b
    if kind == kinds.NORMAL_MIXTURE:
        mean, sd = (b, c) if uniform(rng) < a else (law.d, law.e)
        return mean + sd * normal(rng)
    if kind == kinds.EXPONENTIAL_MIXTURE:
        return exponential(rng) / (b if uniform(rng) < a else c)
    if kind == kinds.GEOMETRIC:
        return 1 + float(np.floor(exponential(rng) / -math.log1p(-a)))
    if kind == kinds.POISSON:
        return poisson(rng, a)
    if kind == kinds.BETA:
        first = standard_gamma(rng, a)
        return first / max(first + standard_gamma(rng, b), 1e-300)
    if kind == kinds.TILTED_UNIFORM:  # an exponential from the favoured end, cut at the other
        depth = -math.log1p(uniform(rng) * math.expm1(-abs(c) * (b - a))) / abs(c)
        return b - depth if c > 0 else a + depth
    return _tilted_weibull(rng, law)


@inline
def draw(rng: Stream, law: Packed) -> float:
    """The two cheapest laws are inlined, since a call would cost more than their draws."""
    if law.kind == kinds.NORMAL:
        return float(law.a + law.b * normal(rng))
    if law.kind == kinds.EXPONENTIAL:
        return float(exponential(rng) / law.a)
    return _draw_other(rng, law)


@kernel
def fill(rng: Stream, law: Packed, out: Floats) -> None:
    """Many draws at once. The commonest laws transform a whole block, which vectorises."""
    kind, a, b = law.kind, law.a, law.b
    if kind == kinds.NORMAL or kind == kinds.LOGNORMAL:
        normals(rng, out)
        for i in range(out.size):
            out[i] = a + b * out[i]
        if kind == kinds.LOGNORMAL:
            for i in range(out.size):
                out[i] = exp(out[i])
    elif kind == kinds.EXPONENTIAL:
        exponentials(rng, out)
        mean = 1 / a
        for i in range(out.size):
            out[i] *= mean
    elif kind == kinds.PARETO:
        exponentials(rng, out)
        power = 1 / a
        for i in range(out.size):
            out[i] = b * (exp(out[i] * power) - 1)
    elif kind == kinds.TWO_POINT and b == law.c:
        out[:] = b
    else:
        for i in range(out.size):
            out[i] = draw(rng, law)
