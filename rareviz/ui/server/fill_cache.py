"""`rareviz warm`: all of a first start's compiling, done ahead of time."""

import os
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from rareviz.engine.cache.compiler import Compiler
from rareviz.engine.cache.folder import cache_root
from rareviz.engine.cache.kernel import Kernel, Signature
from rareviz.engine.pool import available_cores
from rareviz.errors import InputError
from rareviz.ui import course
from rareviz.ui.server import warmup
from rareviz.ui.server.warm_queue import WarmQueue

_MOST_COMPILERS = 2  # more would spend their time waiting for the kernels that all lessons share


def writable_cache() -> Path:
    root, wanted = cache_root(), os.environ.get("RAREVIZ_CACHE")
    if wanted and root != Path(wanted).absolute():
        raise InputError(f"RAREVIZ_CACHE: {wanted!r} is not a folder of yours that can be written.")
    if root is None:
        raise InputError("no cache folder can be written. Set RAREVIZ_CACHE to one that can.")
    return root


def fill() -> Iterator[str]:
    """Says each time that another lesson is ready."""
    queue, inventory = warmup.plan(), warmup.inventory()
    failures: list[OSError] = []
    lanes = [
        threading.Thread(target=_lane, args=[queue, failures], daemon=True)
        for _ in range(min(available_cores(), _MOST_COMPILERS))
    ]
    for lane in lanes:
        lane.start()
    titles = {lesson.path: lesson.title for lesson in course.lessons()}
    total, working = len(titles), True
    while working:
        time.sleep(0.1)
        working = any(lane.is_alive() for lane in lanes)
        if failures:
            raise _cannot_write(failures[0])
        for path in [path for path in titles if queue.is_ready(path)]:
            title = titles.pop(path)
            yield f"{total - len(titles):>3} of {total}  {title}"
    try:
        for kernel in list(Kernel.by_identity.values()):
            for signature in kernel.signatures:  # also those that this process had to compile
                _store(kernel, signature, kernel.code(signature))
    except OSError as error:
        raise _cannot_write(error) from None
    inventory.record()


def _lane(queue: WarmQueue, failures: list[OSError]) -> None:
    compiler = Compiler()

    def stored_code(kernel: Kernel, signature: Signature) -> bytes | None:
        code = compiler.code(kernel, signature)
        _store(kernel, signature, code)
        return code

    try:
        warmup.work(queue, stored_code)
    except OSError as error:
        failures.append(error)
    finally:
        compiler.close()


def _store(kernel: Kernel, signature: Signature, code: bytes | None) -> None:
    """Compiling passes over a failed write in silence. This does not."""
    entry = kernel.entry(signature)
    if code and entry and entry.read() is None:
        entry.write(code)


def _cannot_write(error: OSError) -> InputError:
    return InputError(f"cannot write to the cache in {cache_root()}: {error.strerror or error}.")
