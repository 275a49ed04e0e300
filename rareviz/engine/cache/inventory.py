"""The list of all kernels that a program needs, so that its next start need not find them out."""

import hashlib
import importlib
import pickle
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from rareviz.engine.cache.entry import Entry
from rareviz.engine.cache.kernel import TOOLS, Kernel, Signature

Stock = list[tuple[Kernel, Signature, bytes]]


class Inventory:
    def __init__(self, root: Path | None, program: Iterable[Path]) -> None:
        """Any edit to the program's files may call for other kernels, and so starts a new list."""
        self._entry = None
        with suppress(OSError):
            digest = hashlib.sha256(repr(TOOLS).encode())
            for file in program:
                digest.update(file.read_bytes())
            self._entry = root and Entry(root / digest.hexdigest()[:16] / "inventory.nbi")

    def record(self) -> None:
        """List all that this process has loaded."""
        listed = [
            (kernel.py_func.__module__, identity, signature)
            for identity, kernel in list(Kernel.by_identity.items())
            for signature in kernel.signatures
        ]
        if self._entry:
            with suppress(OSError):
                self._entry.write(pickle.dumps(listed))

    def stock(self) -> Stock | None:
        """The code of everything listed, if the cache holds it all."""
        listed = self._entry.read() if self._entry else None
        if listed is None:
            return None
        try:
            needed = pickle.loads(listed)
            for module, _, _ in needed:
                importlib.import_module(module)
        except (ImportError, AttributeError):  # listed by a process with modules of its own
            return None
        found: Stock = []
        for _, identity, signature in needed:
            kernel = Kernel.by_identity.get(identity)
            code = kernel.stored(signature) if kernel else None
            if kernel is None or code is None:
                return None
            found.append((kernel, signature, code))
        return found
