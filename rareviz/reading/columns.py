"""From rows of text to columns of numbers. A row is either read or refused, never dropped."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rareviz import notation
from rareviz.arrays import Floats
from rareviz.errors import InputError, quoted
from rareviz.reading.cells import MOST_CELLS, Sheet

_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "wahr", "vrai", "verdadero", "vero", "waar"), 1.0),
    **dict.fromkeys(("false", "f", "no", "falsch", "faux", "falso", "onwaar"), 0.0),
    **dict.fromkeys(("-inf", "-infinity", "-∞"), -math.inf),
}
_MISSING = re.compile(r"(?i)|na|nan|-nan|n/a|null|none|\+?inf|#[\w/]+[!?]?")
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ed]([+-]?\d{1,9}))?\s*(%?)", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([,.' ])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_MOST_TITLE_LINES = 20


@dataclass(frozen=True)
class Column:
    name: str  # empty without a heading
    values: Floats
    logs: Floats  # ln |value|, which also holds a 1e-400 that was written out

    @staticmethod
    def of(name: str, values: Floats) -> "Column":
        with np.errstate(divide="ignore"):
            return Column(name, values, np.log(np.abs(values)))


def _cell(text: str, decimal_comma: bool) -> tuple[float, float] | None:
    """The value and the logarithm of its size; None if it is no number."""
    text = text.strip().strip("'").lstrip("=").strip('"').lower()
    if text in _WORDS:
        return _WORDS[text], 0.0 if _WORDS[text] else -math.inf
    if text[:1] + text[-1:] == "()":  # an accountant's minus
        text = "-" + text[1:-1]
    grouped = _GROUPED.fullmatch(text) if len(text) < 40 else None
    if grouped and (
        grouped[1] != ("," if decimal_comma else ".") or len(re.findall("[.,]", text)) > 1
    ):
        text = text.replace(grouped[1], "")
    found = _NUMBER.fullmatch(text.replace(",", ".")) if len(text) < 400 else None
    if not found:
        return None
    mantissa, power = float(found[1]), int(found[2] or 0) - 2 * bool(found[3])
    log_size = math.log(abs(mantissa)) + power * notation.LN10 if mantissa else -math.inf
    return float(f"{found[1]}e{power}"), log_size


def _is_title(cells: list[str], last_row: list[str]) -> bool:
    """Whether a line is a title or heading, as against a row of data, perhaps a faulty one."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    texts = [cell for cell in filled if _is_text(cell) or cell in ("t", "y", "Y", "f")]
    if len(" ".join(filled).split()) <= len(last_row) + 1 and re.search(
        r"\d[.,]\d", " ".join(filled)
    ):
        return False
    if len(texts) == len(filled):
        return bool(texts)
    width = sum(bool(cell.strip()) for cell in last_row)
    return len(texts) > sum(map(_is_text, last_row)) + (len(filled) == width)


def _is_numbered_heading(first: list[str], later: list[list[str]]) -> bool:
    """pandas names columns 0, 1, …, and writes the numbers below them with a point."""
    names = [cell.strip() for cell in first]
    if len(names) > 1 and names[0] == "":
        return names[1:] == [str(k) for k in range(len(names) - 1)]
    pointed = all(re.search("[.en]", row[0]) for row in later) and any(
        row[0] == "0.0" for row in later
    )
    return names == [str(k) for k in range(len(names))] and pointed


def read_columns(sheet: Sheet, matters: Callable[[str], bool]) -> tuple[list[Column], list[str]]:
    """The columns, and notes on the rest. A column of text is refused if its heading `matters`."""
    blank = " \t" + (sheet.delimiter or "")
    numbers = [number for number, line in enumerate(sheet.lines, 1) if line.strip(blank)]
    lines = [sheet.lines[number - 1] for number in numbers]
    start, names = _heading(sheet, lines)
    if start == len(lines):
        raise InputError("file: it has no rows of numbers.")
    notes = [
        f"Line {number} was read as a title or heading: {quoted(line.strip())}."
        for number, line in zip(numbers[:start], lines, strict=False)
    ]
    if blanks := numbers[-1] - numbers[start] + 1 - (len(numbers) - start):
        notes.append(f"{notation.count(blanks)} blank lines among the data were passed over.")
    numbers, lines = numbers[start:], lines[start:]
    if sum(map(len, lines)) > MOST_CELLS and len(lines) * len(sheet.cells(lines[0])) > MOST_CELLS:
        raise InputError(
            f"file: it has more than {MOST_CELLS:,} cells. Keep only the columns that matter."
        )

    texts = _split(sheet, lines, numbers)
    if len(lines) <= 3 and len(texts) > 10:  # one variable a row, as MATLAB writes a row vector
        texts = [list(row) for row in zip(*texts, strict=True)]
        return [
            _numbers("", row, [number] * len(row))
            for row, number in zip(texts, numbers, strict=True)
        ], notes
    if len(names) == len(texts) - 1 and len(set(texts[0])) == len(lines):
        names = ["", *names]  # R leaves out the heading of its row names
    while len(names) > len(texts) and not names[-1]:
        names = names[:-1]
    names = names if len(names) == len(texts) else [""] * len(texts)
    columns = []
    for place, (name, cells) in enumerate(zip(names, texts, strict=True), 1):
        label = not matters(name) if name else place == 1 and not re.search(r"\d[.,]\d", cells[0])
        if label and len(texts) > 1 and all(map(_is_text, cells[:500] + cells[-500:])):
            notes.append(f"The text in column {place} was passed over, and is not counted below.")
        elif any(map(str.strip, cells)):
            columns.append(_numbers(name, cells, numbers))
        elif name:
            raise InputError(f"file: the column {quoted(name)} is empty. Fill it or remove it.")
    if not columns:
        raise InputError("file: it has no rows of numbers.")
    return columns, notes


def _is_text(cell: str) -> bool:
    return _cell(cell, True) is None and not _MISSING.fullmatch(cell.strip())


def _heading(sheet: Sheet, lines: list[str]) -> tuple[int, list[str]]:
    """Where the data start, and the names on the line before."""
    start = 0
    names: list[str] = []
    for line in lines[:_MOST_TITLE_LINES]:
        commented = bool(re.match(r"\s*[#%](?![A-Z/0]+[!?]|N/A)", line))
        cells = sheet.cells(line.lstrip("#% ") if commented else line)
        later = [sheet.cells(other) or [""] for other in lines[start + 1 : start + 200]]
        if (
            not any(cells) and later and _is_title(later[0], later[-1])
        ):  # "" between title and heading
            commented = True
        if not (
            commented
            or _is_numbered_heading(cells, later)
            or _is_title(cells, sheet.cells(lines[-1]))
        ):
            break
        start, names = start + 1, [cell.strip() for cell in cells]
        if sheet.delimiter is None and later and len(later[-1]) == 1:
            names = [" ".join(names)]
    return start, names


def _split(sheet: Sheet, lines: list[str], numbers: list[int]) -> list[list[str]]:
    """The cells of each column. Splitting the joined text is several times quicker than by line."""
    delimiter, width = sheet.delimiter, len(sheet.cells(lines[0]))
    if delimiter and '"' in lines[0]:  # R quotes its row names; quotes that protect nothing can go
        lines = [
            line if delimiter in "".join(line.split('"')[1::2]) else line.replace('"', "")
            for line in lines
        ]
    if delimiter and all(line.count(delimiter) == width - 1 and '"' not in line for line in lines):
        cells = delimiter.join(lines).split(delimiter)
    else:
        cells = []
        for line, number in zip(lines, numbers, strict=True):
            row = sheet.cells(line)
            while len(row) > width and not row[-1].strip():
                row.pop()
            if len(row) != width:
                raise InputError(
                    f"file: line {number}, {quoted(line.strip())}, has {len(row)} cells where line "
                    f"{numbers[0]} has {width}. Mend or remove it."
                )
            cells += row
    return [cells[k::width] for k in range(width)]


def _numbers(name: str, cells: list[str], lines: list[int]) -> Column:
    joined = "\n".join(cells)
    decimal_comma = "," in joined and not re.search(r"\.\d+\s*$", joined, re.MULTILINE)
    try:
        if "_" in joined or ("," in joined and "." in joined):
            raise ValueError
        values = np.array(joined.replace(",", ".").split("\n") if decimal_comma else cells, float)
        unsure = np.isnan(values) | np.isinf(values)
        if re.search(r"[eE]-\d{3}", joined):
            unsure |= np.abs(values) < 1e-300
    except ValueError:
        values, unsure = np.zeros(len(cells)), np.ones(len(cells), bool)
    column = Column.of(name, values)
    seen: dict[str, tuple[float, float]] = {}  # TRUE and FALSE come up a million times
    for row in np.flatnonzero(unsure).tolist():
        text = cells[row]
        found = seen.get(text) or _cell(text, decimal_comma)
        if found is None:
            what = (
                "is missing or not finite"
                if _MISSING.fullmatch(text.strip())
                else "is not a number"
            )
            raise InputError(
                f"file: on line {lines[row]}, {quoted(text.strip())} {what}. Mend or remove that row."
            )
        if len(seen) < 100:
            seen[text] = found
        column.values[row], column.logs[row] = found
    return column
