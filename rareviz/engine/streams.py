"""Random streams for kernels.

The generator is SplitMix64 (Steele, Lea and Flood, 2014): the k-th number is a hash of k. So a
loop that fills an array has no chain of dependence, and runs on SIMD lanes. The plural functions
fill an array; the singular ones hand out a block drawn in advance.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rareviz.arrays import Floats
from rareviz.engine.elementary import cos_and_sin, log
from rareviz.engine.jit import inline, kernel

_BLOCK = 128
_STATE = np.dtype(
    [
        ("counter", "u8"),
        ("normals_left", "i8"),
        ("exponentials_left", "i8"),
        ("normals", "f8", _BLOCK),
        ("exponentials", "f8", _BLOCK),
    ]
)
Stream: TypeAlias = Any  # a record of _STATE: kernels receive it by reference and advance it
_U = np.uint64
_STRIDE = _U(0x9E3779B97F4A7C15)


def stream(seed: int, number: int) -> Stream:
    """The stream of one chunk or chain. Negative numbers are for work outside the estimate."""
    rng = np.zeros(1, _STATE)[0]
    _seed(rng, seed, number)
    return rng


@inline
def _mix(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> _U(30))) * _U(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> _U(27))) * _U(0x94D049BB133111EB)
    return z ^ (z >> _U(31))


@kernel
def _seed(rng: Stream, seed: int, number: int) -> None:
    rng.counter = _mix(_mix(_U(seed) + _STRIDE) + _U(number))


@inline
def _reserve(rng: Stream, count: int) -> np.uint64:
    """Take the next `count` numbers of the stream, for `_bits` to read."""
    first: np.uint64 = rng.counter
    rng.counter += _U(count) * _STRIDE
    return first


@inline
def _bits(first: np.uint64, k: int) -> np.uint64:
    return _mix(first + _U(k + 1) * _STRIDE)


@inline
def _fraction(bits: np.uint64) -> float:
    return float(np.int64(bits >> _U(11))) * 2.0**-53


@inline
def _minus_log(bits: np.uint64) -> float:
    """−ln U for U in (0, 1]. With 63 bits it reaches 44, where the tail is 10⁻¹⁹."""
    return -log((np.int64(bits >> _U(1)) + 0.5) * 2.0**-63)


@kernel
def uniforms(rng: Stream, out: Floats) -> None:
    first = _reserve(rng, out.size)
    for i in range(out.size):
        out[i] = _fraction(_bits(first, i))


@kernel
def tosses(rng: Stream, up: float, out: NDArray[np.int8]) -> None:
    """+1 with chance `up`, else −1."""
    first = _reserve(rng, out.size)
    for i in range(out.size):
        out[i] = 1 if _fraction(_bits(first, i)) < up else -1


@kernel
def exponentials(rng: Stream, out: Floats) -> None:
    first = _reserve(rng, out.size)
    for i in range(out.size):
        out[i] = _minus_log(_bits(first, i))


@inline
def _normal_pair(first: np.uint64, pair: int) -> tuple[float, float]:
    """Box and Muller: a point at a uniform angle, whose squared radius is exponential."""
    radius, bits = math.sqrt(2 * _minus_log(_bits(first, 2 * pair))), _bits(first, 2 * pair + 1)
    cos, sin = cos_and_sin((_fraction(bits) - 0.5) * math.pi)
    return radius * sin, radius * (cos if bits & _U(1) else -cos)


@kernel
def normals(rng: Stream, out: Floats) -> None:
    first, pairs = _reserve(rng, out.size + out.size % 2), out.size // 2
    for pair in range(pairs):
        out[2 * pair], out[2 * pair + 1] = _normal_pair(first, pair)
    if out.size % 2:
        out[-1] = _normal_pair(first, pairs)[0]


@inline
def uniform(rng: Stream) -> float:
    """Uniform on [0, 1)."""
    return _fraction(_bits(_reserve(rng, 1), 0))


@inline
def below(rng: Stream, count: int) -> int:
    """Uniform on 0, 1, …, count − 1."""
    return int(uniform(rng) * count)


@inline
def exponential(rng: Stream) -> float:
    """Exponential with mean 1."""
    if rng.exponentials_left == 0:
        exponentials(rng, rng.exponentials[:])
        rng.exponentials_left = _BLOCK
    rng.exponentials_left -= 1
    return float(rng.exponentials[_U(rng.exponentials_left)])


@inline
def normal(rng: Stream) -> float:
    """Standard normal."""
    if rng.normals_left == 0:
        normals(rng, rng.normals[:])
        rng.normals_left = _BLOCK
    rng.normals_left -= 1
    return float(rng.normals[_U(rng.normals_left)])


@kernel
def normal_tail(rng: Stream, threshold: float) -> float:
    """Standard normal given that it exceeds a positive threshold (Robert's rejection)."""
    rate = (threshold + math.hypot(threshold, 2.0)) / 2
    while True:
        x = threshold + exponential(rng) / rate
        if exponential(rng) >= (x - rate) ** 2 / 2:
            return x
