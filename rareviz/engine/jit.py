"""How kernels are compiled: without the GIL, and cached on disk where the user may write."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic, is_jitted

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
    root = cache_root()
    if root is None:
        return cast(Function, numba.njit(**options)(function))
    # numba reads its folder while decorating. Put it back: the host program may use numba too.
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, str(root / _digest(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    finally:
        config.CACHE_DIR = previous


@cache
def _digest(module_name: str) -> str:
    """Hash of a module and of all it takes kernels from: numba would miss edits to those."""
    module = sys.modules[module_name]
    suppliers = {value.__module__ for value in vars(module).values() if is_jitted(value)}
    digest = hashlib.sha256(Path(__file__).read_bytes() + Path(str(module.__file__)).read_bytes())
    for supplier in sorted(suppliers - {module_name}):
        digest.update(_digest(supplier).encode())
    return digest.hexdigest()[:16]


@cache
def cache_root() -> Path | None:
    """The first usable cache folder. Without one, each process compiles for itself."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    user = os.getuid() if hasattr(os, "getuid") else 0
    for candidate in (
        os.environ.get("RAREVIZ_CACHE"),
        os.path.join(user_cache or os.path.expanduser("~/.cache"), "rareviz"),
        os.path.join(tempfile.gettempdir(), f"rareviz-{user}"),
    ):
        if not candidate or candidate.startswith("~"):
            continue
        folder = Path(candidate)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        # The cache holds machine code, so a folder that another user made is not to be trusted.
        if folder.stat().st_uid == user:
            return folder
    return None
