"""Random streams for kernels: the SFC64 generator, and ziggurats for normals and exponentials.

NumPy has the same algorithms, but behind a call that numba cannot inline. The plural functions
fill an array: they keep the generator in registers, which more than doubles its speed.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.jit import inline, kernel

Stream: TypeAlias = Any  # a record of _STATE: kernels receive it by reference and advance it
_STATE = np.dtype([("a", "u8"), ("b", "u8"), ("c", "u8"), ("counter", "u8")])
_U = np.uint64
_State = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


def stream(seed: int, number: int) -> Stream:
    """The stream of one chunk or chain. Negative numbers are for work outside the estimate."""
    rng = np.zeros(1, _STATE)[0]
    _seed(rng, seed, number)
    return rng


@inline
def _step(state: _State) -> tuple[np.uint64, _State]:
    a, b, c, counter = state
    bits = a + b + counter
    rotated = (c << _U(24)) | (c >> _U(40))
    return bits, (b ^ (b >> _U(11)), c + (c << _U(3)), rotated + bits, counter + _U(1))


@inline
def _load(rng: Stream) -> _State:
    return rng.a, rng.b, rng.c, rng.counter


@inline
def _store(rng: Stream, state: _State) -> None:
    rng.a, rng.b, rng.c, rng.counter = state


@inline
def random_bits(rng: Stream) -> np.uint64:
    bits, state = _step(_load(rng))
    _store(rng, state)
    return bits


@kernel
def _seed(rng: Stream, seed: int, number: int) -> None:
    # One step of SFC64 is a bijection, so distinct (seed, number) pairs stay distinct.
    rng.a, rng.b, rng.c, rng.counter = _U(seed), _U(number), _U(0x9E3779B97F4A7C15), _U(1)
    for _ in range(24):
        random_bits(rng)


@inline
def _fraction(bits: np.uint64) -> float:
    return float(np.int64(bits >> _U(11))) * 2.0**-53


@inline
def uniform(rng: Stream) -> float:
    """Uniform on [0, 1)."""
    return _fraction(random_bits(rng))


@inline
def below(rng: Stream, count: int) -> int:
    """Uniform on 0, 1, …, count − 1."""
    return int(uniform(rng) * count)


@kernel
def uniforms(rng: Stream, out: Floats) -> None:
    state = _load(rng)
    for i in range(out.size):
        bits, state = _step(state)
        out[i] = _fraction(bits)
    _store(rng, state)


_LAYERS = 1024


def _ziggurat(
    edge: float, tail: float, density: Callable[[float], float], inverse: Callable[[float], float]
) -> tuple[Floats, Floats]:
    """Widths and heights of equal-area layers under a decreasing density with f(0) = 1."""
    area = edge * density(edge) + tail
    widths = [area / density(edge), edge]
    while len(widths) < _LAYERS:
        widths.append(inverse(density(widths[-1]) + area / widths[-1]))
    widths.append(0.0)
    return np.array(widths), np.array([density(width) for width in widths])


# Each edge is the one for which the top layer has the same area as the rest.
_NORMAL_EDGE = 4.038849846109504
_EXPONENTIAL_EDGE = 9.256164544265543
_NORMAL_WIDTH, _NORMAL_HEIGHT = _ziggurat(
    _NORMAL_EDGE,
    math.sqrt(math.pi / 2) * math.erfc(_NORMAL_EDGE / math.sqrt(2)),
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
)
_EXPONENTIAL_WIDTH, _EXPONENTIAL_HEIGHT = _ziggurat(
    _EXPONENTIAL_EDGE, math.exp(-_EXPONENTIAL_EDGE), lambda x: math.exp(-x), lambda y: -math.log(y)
)


@inline
def _height_in_layer(rng: Stream, heights: Floats, layer: np.uint64) -> float:
    return float(heights[layer] + uniform(rng) * (heights[layer + _U(1)] - heights[layer]))


@inline
def _exponential_point(bits: np.uint64) -> tuple[float, np.uint64, bool]:
    """A point in a random layer, and whether it is surely under the density (99% are)."""
    layer = bits & _U(_LAYERS - 1)
    x = _fraction(bits) * _EXPONENTIAL_WIDTH[layer]
    return x, layer, x < _EXPONENTIAL_WIDTH[layer + _U(1)]


@kernel
def _settle_exponential(rng: Stream, x: float, layer: np.uint64) -> float:
    while layer != 0:
        if _height_in_layer(rng, _EXPONENTIAL_HEIGHT, layer) < math.exp(-x):
            return x
        x, layer, inside = _exponential_point(random_bits(rng))
        if inside:
            return x
    return _EXPONENTIAL_EDGE - math.log(1 - uniform(rng))


@inline
def exponential(rng: Stream) -> float:
    """Exponential with mean 1."""
    x, layer, inside = _exponential_point(random_bits(rng))
    return x if inside else _settle_exponential(rng, x, layer)


@kernel
def exponentials(rng: Stream, out: Floats) -> None:
    state = _load(rng)
    for i in range(out.size):
        bits, state = _step(state)
        x, layer, inside = _exponential_point(bits)
        if not inside:
            _store(rng, state)
            x = _settle_exponential(rng, x, layer)
            state = _load(rng)
        out[i] = x
    _store(rng, state)


@kernel
def normal_tail(rng: Stream, threshold: float) -> float:
    """Standard normal given that it exceeds a positive threshold (Robert's rejection)."""
    rate = (threshold + math.hypot(threshold, 2.0)) / 2
    while True:
        x = threshold + exponential(rng) / rate
        if exponential(rng) >= (x - rate) ** 2 / 2:
            return x


@inline
def _normal_point(bits: np.uint64) -> tuple[float, np.uint64, bool]:
    layer = bits & _U(_LAYERS - 1)
    x = (np.int64(bits) >> 11) * 2.0**-52 * _NORMAL_WIDTH[layer]
    return x, layer, abs(x) < _NORMAL_WIDTH[layer + _U(1)]


@kernel
def _settle_normal(rng: Stream, x: float, layer: np.uint64) -> float:
    while layer != 0:
        if _height_in_layer(rng, _NORMAL_HEIGHT, layer) < math.exp(-x * x / 2):
            return x
        x, layer, inside = _normal_point(random_bits(rng))
        if inside:
            return x
    return math.copysign(normal_tail(rng, _NORMAL_EDGE), x)


@inline
def normal(rng: Stream) -> float:
    """Standard normal."""
    x, layer, inside = _normal_point(random_bits(rng))
    return x if inside else _settle_normal(rng, x, layer)


@kernel
def normals(rng: Stream, out: Floats) -> None:
    state = _load(rng)
    for i in range(out.size):
        bits, state = _step(state)
        x, layer, inside = _normal_point(bits)
        if not inside:
            _store(rng, state)
            x = _settle_normal(rng, x, layer)
            state = _load(rng)
        out[i] = x
    _store(rng, state)
