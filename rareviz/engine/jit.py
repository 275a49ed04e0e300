"""How kernels are compiled: without the GIL, and cached on disk where the user may write."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic

from rareviz.engine.cache.folder import cache_root
from rareviz.engine.cache.kernel import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that does a chunk's worth of work."""
    return _compile(function)


def inline(function: Function) -> Function:
    """Compile a small helper into the body of each kernel that calls it."""
    return _compile(function, forceinline=True)


def vectorised(function: Function) -> Function:
    """Compile a loop whose sums may be reordered to fill SIMD registers."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})


def _expect_false(_context: Any, _condition: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        false = context.get_constant(numba.boolean, False)
        signature = ir.FunctionType(false.type, [false.type, false.type])
        expect = builder.module.declare_intrinsic("llvm.expect", [false.type], signature)
        return builder.call(expect, [arguments[0], false])

    return numba.boolean(numba.boolean), generate


# `if seldom(condition):` means `if condition:`, and saves the registers for the other branch.
seldom: Callable[[Any], bool] = intrinsic(_expect_false)


def _compile(function: Function, **options: Any) -> Function:
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}} | options
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return function
    return cast(Function, Kernel(function, options, cache_root()))
