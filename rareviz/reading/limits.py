"""How much of a student's file is read, and archives that are opened within those limits."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from rareviz.errors import InputError

MOST_BYTES = 50 * 2**20
MOST_CELLS = 12_000_000
MOST_COLUMNS = 1000
SAVE_AS_TEXT = "Save it as CSV, plain text, .xlsx, .npy or .mat (version 7)."


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"file: it has {size / 2**20:.1f} MB, and the limit is {MOST_BYTES // 2**20} MB. "
            "Keep fewer rows or digits."
        )


def check_shape(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise InputError(
            f"file: it has more than {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns. Keep only "
            "the columns that matter, with one sample a row."
        )


@contextmanager
def within_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(
            "file: there is too little memory to read it. Keep fewer rows or columns."
        ) from None


class Archive:
    """A zip file. What comes out is counted, since the sizes that it declares may be false."""

    def __init__(self, data: bytes, most_unpacked: int) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._most = self._left = most_unpacked
        self._parts_left = MOST_COLUMNS
        self.names = self._zip.namelist()

    def chunks(self, name: str) -> Iterator[bytes]:
        entry = self._zip.getinfo(name)
        self._parts_left -= 1
        if self._parts_left < 0:
            raise InputError(
                f"file: it has more than {MOST_COLUMNS:,} parts. Save the data as CSV."
            )
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("the other methods cannot be unpacked a little at a time")
        self._check(entry.file_size)
        with self._zip.open(entry) as opened:
            while chunk := opened.read(2**18):
                self._check(len(chunk))
                self._left -= len(chunk)
                yield chunk

    def _check(self, size: int) -> None:
        if size > self._left:
            raise InputError(
                f"file: it unpacks to more than {self._most // 2**20} MB, the limit for a file of "
                "its kind and size. Save the data as CSV."
            )
