"""Named arrays from .npy, .npz and .mat. Only numbers are taken, and nothing is unpickled."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from rareviz.errors import InputError
from rareviz.reading.limits import MOST_CELLS, MOST_COLUMNS, SAVE_AS_TEXT, Archive, check_shape

MOST_UNPACKED = 8 * MOST_CELLS + 2**20
Named = list[tuple[str, Any]]  # None stands for what is not an array of numbers

# From MathWorks' "MAT-File Format". SciPy's reader trusts the sizes that a file declares.
_MAT_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_MAT_TYPES |= {12: "i8", 13: "u8"}
_COMPRESSED, _STRUCT, _NUMERIC, _COMPLEX = 15, 2, range(6, 16), 0x800


def npy_array(data: bytes) -> Any:
    stream, form = io.BytesIO(data), np.lib.format
    first = form.read_magic(stream) == (1, 0)
    read_header = form.read_array_header_1_0 if first else form.read_array_header_2_0
    shape, by_column, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError(
            "file: it holds pickled Python objects, which are never loaded. Save plain arrays of "
            "numbers, as with np.savez(file, weight=w, hit=hit)."
        )
    if min(shape, default=1) < 0:
        raise ValueError("a negative length")
    check_shape(math.prod(shape), 1)
    flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
    return flat.reshape(shape, order="F" if by_column else "C")


def npz_arrays(archive: Archive) -> Named:
    check_shape(1, len(archive.names))
    return [
        (name.removesuffix(".npy"), npy_array(b"".join(archive.chunks(name))))
        for name in archive.names
    ]


def mat_arrays(data: bytes) -> Named:
    order = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}.get(data[124:128])
    if order is None:
        raise InputError(f"file: this version of .mat, such as 7.3, is not read. {SAVE_AS_TEXT}")
    named: Named = []
    left = MOST_UNPACKED
    for kind, body in _elements(memoryview(data)[128:], order):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, left + 1)
            left -= len(unpacked)
            if left < 0:
                raise InputError(
                    f"file: it unpacks to more than {MOST_UNPACKED // 2**20} MB. Save only the "
                    "variables that matter."
                )
            _, body = next(_elements(memoryview(unpacked), order))
        named += _variable(body, order, None)
        check_shape(1, len(named))
    return [(name, array) for name, array in named if name]  # MATLAB's own records have no name


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    for _ in range(MOST_COLUMNS + 6):
        if at >= len(data):
            return
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # up to four bytes share the tag's eight
            kind, size, start, at = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + size + (kind != _COMPRESSED) * (-size % 8)
        if start + size > len(data):
            raise ValueError("cut short")
        yield kind, data[start : start + size]
    raise ValueError("too many variables")


def _variable(body: memoryview, order: str, field: str | None) -> Named:
    parts = list(_elements(body, order))
    if not parts:
        return []
    flags = struct.unpack_from(order + "I", parts[0][1])[0]
    opaque = flags & 0xFF == 17  # such as a table, which has no dimensions before its name
    name = field or bytes(parts[1 if opaque else 2][1][:64]).decode("latin-1")
    shape = [] if opaque else np.frombuffer(parts[1][1][:128], order + "i4").tolist()
    if flags & 0xFF == _STRUCT and field is None and math.prod(shape) == 1:
        width, names = struct.unpack_from(order + "i", parts[3][1])[0], parts[4][1]
        return [
            found
            for k, (_, inner) in enumerate(parts[5:])
            for label in [bytes(names[k * width : (k + 1) * width][:64]).partition(b"\0")[0]]
            for found in _variable(inner, order, label.decode("latin-1") or "field")
        ]
    if flags & 0xFF == 4:  # a string, such as a title
        return []
    if flags & 0xFF not in _NUMERIC or flags & _COMPLEX:
        return [(name, None)]
    kind, numbers = parts[3]
    return [(name, np.frombuffer(numbers, order + _MAT_TYPES[kind]).reshape(shape, order="F"))]
