"""exp and log that the compiler can spread over SIMD lanes; those of the C library it cannot."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from rareviz.engine.jit import inline

_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10  # sum is ln 2
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(12, -1, -1))
_ATANH_SERIES = tuple(2 / k for k in range(19, 0, -2))
_BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))


def _reinterpretation(source: Any, target: Any) -> Any:
    def typed(_context: Any, _value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(typed)


_from_bits = _reinterpretation(types.int64, types.float64)
_to_bits = _reinterpretation(types.float64, types.int64)


@inline
def exp(x: float) -> float:
    """eˣ = 2ᵏ·eʳ with |r| ≤ ln 2 / 2. Gives 0 below −708, and saturates at e⁷⁰⁹."""
    clamped = -708.0 if x < -708.0 else 709.0 if x > 709.0 else x
    k = np.floor(clamped * (1 / math.log(2)) + 0.5)
    r = (clamped - k * _LN2_HIGH) - k * _LN2_LOW
    series = 0.0
    for coefficient in _EXP_SERIES:
        series = series * r + coefficient
    value: float = series * _from_bits((np.int64(np.int32(k)) + 1023) << 52)
    return 0.0 if x < -708.0 else value


@inline
def log(x: float) -> float:
    """ln x = k·ln 2 + 2·atanh((m − 1)/(m + 1)) with x = 2ᵏ·m, for normal positive x."""
    k = (_to_bits(x) - _BITS_OF_ROOT_HALF) >> 52
    m = _from_bits(_to_bits(x) - (k << 52))
    s = (m - 1) / (m + 1)
    series = 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (s * s) + coefficient
    return float(np.int32(k) * math.log(2) + s * series)
