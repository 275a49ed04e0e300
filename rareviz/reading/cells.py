"""From a file's bytes to rows of text cells, whatever program wrote it."""

import codecs
import csv
import re
import unicodedata
from dataclasses import dataclass

from rareviz.errors import InputError
from rareviz.reading.limits import MOST_CELLS, SAVE_AS_TEXT
from rareviz.reading.printed import plain_rows

# A spreadsheet's error, such as #DIV/0!, is a cell and no comment.
COMMENT = re.compile(r"\s*(?:%|//|#(?![¡¿]?[^\W_a-z](?:[^\Wa-z]|/)*[!?]|N/[ABD]\b|NV\b|Н/Д))")
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


@dataclass(frozen=True)
class Sheet:
    """Lines, and the character that parts their cells; None for runs of spaces."""

    lines: list[str]
    delimiter: str | None
    numbers: list[int] | None = None  # of the lines, where the empty ones are left out

    def cells(self, line: str) -> list[str]:
        if '"' not in line:
            return line.split(self.delimiter)
        reader = csv.reader(
            [line if self.delimiter else line.strip()],
            delimiter=self.delimiter or " ",
            skipinitialspace=True,
        )
        try:
            return next(reader)
        except csv.Error:
            return [line]


def open_sheet(data: bytes) -> Sheet:
    text = _decode(data).rstrip("\x1a").replace("\ufeff", "")
    if not text.isascii():  # odd spaces, minus signs and wide digits
        text = unicodedata.normalize("NFKC", re.sub("[−–]", "-", text))
    if "```" in text:
        text = re.sub(r"(?m)^```\w*", "", text)
    if text.count("\n") + text.count("\r") > MOST_CELLS:
        raise InputError(f"file: it has too many lines; the limit is {MOST_CELLS:,} cells.")
    text, delimiter = plain_rows(text.replace("\r\n", "\n").replace("\r", "\n"))
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        return Sheet(["", *lines[1:]], declared[1])
    return Sheet(lines, delimiter or _delimiter(lines))


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every Windows code page, so only a heading can come out wrong.
        text = data.decode("cp1252", errors="replace") if encoding is None else "\0"
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:5000]):
        raise InputError(
            "file: it is not text, but a binary format such as .xls, .rds or a pickle. "
            f"{SAVE_AS_TEXT}"
        )
    return text


def _delimiter(lines: list[str]) -> str | None:
    """Judged on the lines that hold no words, since a title may hold any punctuation."""
    words = re.compile(r"(?i)\b(?!(?:true|false|inf|nan?|[ed]\d*)\b)[^\W\d]\w+")
    sample = [line for line in lines[:300] + lines[300:][-300:] if line.strip()]
    sample = [
        line
        for k, line in enumerate(sample)
        if not COMMENT.match(line) or (k < 5 and words.search(line[:500]))
    ]
    numeric = [line for line in sample if not words.search(line[:500])] or sample[-1:]
    for delimiter in "\t;|":
        if sum(delimiter in line.strip() for line in numeric) > len(numeric) / 2:
            return delimiter
        if numeric and all(delimiter in line for line in numeric):
            return delimiter
    unquoted = [re.sub(r'"[^"]*"', "q", line).strip() for line in numeric]
    if not any("," in line for line in unquoted):
        return None
    # Commas part the cells or mark the decimals. A decimal comma has digits on both sides, once.
    number = re.compile(r"q|[+-]?\d+(,\d+)?([eEdD][+-]?\d+)?%?|[+-]?[A-Za-z]+")
    if not all(number.fullmatch(cell) for line in unquoted for cell in line.split()):
        return ","
    one_comma_each = all(line.count(",") == 1 and " " not in line for line in unquoted)
    if not one_comma_each or any(re.search(r",0\d", line) for line in unquoted):
        return None
    headings = [line for line in sample[:5] if line not in numeric]
    if headings:
        return (
            "," if re.search(r",(?! )", headings[-1]) or len(headings[-1].split(",")) == 2 else None
        )
    if len({line.split(",")[1] for line in unquoted}) > 2 and len(
        {line.split(",")[0] for line in unquoted}
    ) < len(unquoted):
        return None  # the part after the comma is no hit column, and the part before no row number
    raise InputError(
        f"file: a line like {unquoted[0]!r} could be two columns or one number with a decimal "
        "comma. Add a heading such as weight,hit or value."
    )
