"""A digest of a module's source and of all the project source that it imports, however indirectly.

numba freezes imported constants and helpers into a kernel, and would miss edits to them.
"""

import ast
import hashlib
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

_PROJECT = __name__.partition(".")[0]
_NO_PART_OF_A_KERNEL = f"{__package__}."


class _Source(NamedTuple):
    spec: object  # a reloaded module has a new one
    digest: bytes
    imports: frozenset[str]


# Each file is read once, as it is imported: a later edit is not what this process runs.
_sources: dict[str, _Source] = {}


def source_digest(module: str) -> str | None:
    """The same at any path and date. None for a module that has no source file."""
    found: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in found:
            try:
                source = _source(name, module.partition(".")[0])
            except (OSError, SyntaxError, ValueError, ImportError):
                return None
            found[name] = source.digest
            waiting += source.imports
    return hashlib.sha256(repr(sorted(found.items())).encode()).hexdigest()[:16]


def _source(name: str, own_package: str) -> _Source:
    spec = getattr(sys.modules.get(name), "__spec__", None)
    if spec is None or name not in _sources or _sources[name].spec is not spec:
        file = _file_of(name)
        if file is None:
            raise FileNotFoundError(name)
        text = file.read_bytes()
        package = name if file.stem == "__init__" else name.rpartition(".")[0]
        imports = frozenset(
            one
            for one in _imported(ast.parse(text), package, {_PROJECT, own_package})
            if not one.startswith(_NO_PART_OF_A_KERNEL) and _file_of(one)
        )
        _sources[name] = _Source(spec, hashlib.sha256(text).digest(), imports)
    return _sources[name]


def _imported(node: ast.AST, package: str, followed: set[str]) -> Iterator[str]:
    if isinstance(node, ast.Import):
        for alias in node.names:
            top = alias.name.partition(".")[0]
            if top in followed:
                yield from [alias.name] if alias.asname else [alias.name, top]
    elif isinstance(node, ast.ImportFrom):
        origin = resolve_name("." * node.level + (node.module or ""), package)
        if origin.partition(".")[0] in followed:
            for alias in node.names:
                submodule = f"{origin}.{alias.name}"
                yield submodule if _file_of(submodule) else origin
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imported(child, package, followed)


def _file_of(name: str) -> Path | None:
    """Found without importing the module, which may be half imported or not needed yet."""
    if file := getattr(sys.modules.get(name), "__file__", None):
        return Path(file)
    top, *rest = name.split(".")
    for folder in getattr(sys.modules.get(top), "__path__", ()) if rest else ():
        stem = Path(folder, *rest)
        for candidate in (stem / "__init__.py", stem.with_suffix(".py")):
            # A Mac or Windows would find tail.py when asked for the class Tail.
            if candidate.is_file() and rest[-1] in {one.stem for one in stem.parent.iterdir()}:
                return candidate
    return None
