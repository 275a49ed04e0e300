"""From rows of text to columns of numbers. A row is either read or refused, never dropped."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from rareviz import notation
from rareviz.arrays import Floats
from rareviz.errors import InputError, quoted
from rareviz.reading.cells import COMMENT, Sheet
from rareviz.reading.headings import is_a_word, names_a_role, role_of
from rareviz.reading.limits import check_shape

_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "wahr", "vrai", "verdadero", "vero", "waar"), 1.0),
    **dict.fromkeys(("false", "f", "no", "falsch", "faux", "falso", "onwaar"), 0.0),
    **dict.fromkeys(("-inf", "-infinity", "-∞"), -math.inf),
}
_MISSING = re.compile(r"(?i)|na|nan|-nan|n/a|null|none|\+?inf|<na>|#[¡¿]?[\w/]+[!?]?|#+")
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ed]([+-]?\d{1,9}))?\s*(%?)", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([,.' ])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_MOST_TITLE_LINES, _LONGEST_TITLE = 20, 100_000


@dataclass(frozen=True)
class Column:
    name: str  # empty without a heading
    values: Floats
    logs: Floats  # ln |value|, which also holds a 1e-400 that was written out
    fault: str = ""  # why it cannot be used, though it can be skipped

    @staticmethod
    def of(name: str, values: Floats) -> "Column":
        with np.errstate(divide="ignore"):
            return Column(name, values, np.log(np.abs(values)))

    @staticmethod
    def faulty(name: str, size: int, fault: str) -> "Column":
        unknown = np.full(size, math.nan)
        return Column(name, unknown, unknown, fault)

    def require_whole(self) -> None:
        if self.fault:
            raise InputError(f"file: {self.fault}. Mend or remove that row.")


@dataclass(frozen=True)
class Table:
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on all that was set aside
    doubts: list[str] = field(default_factory=list)  # on what was set aside and may matter


def is_binary(column: Column) -> bool:
    return bool(((column.values == 1) | (column.logs == -math.inf)).all())


def is_one_list(columns: list[Column]) -> bool:
    """Whether unheaded columns look like one list of numbers that was wrapped into lines."""
    if len(columns) < 2 or any(is_a_word(one.name) or one.fault for one in columns):
        return False
    if len(set(map(is_binary, columns))) > 1:
        return False
    # Each column has about half of its numbers on either side of the common median.
    cells = np.array([column.values for column in columns])
    shares = (cells > np.sort(cells, axis=None)[cells.size // 2]).mean(axis=1)
    return bool(np.abs(shares - shares.mean()).max() < min(0.45, 2.2 / math.sqrt(cells.shape[1])))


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
    pointed = all(re.search("[.en]", row[0]) for row in later) and (
        len(names) > 1 or any(row[0] == "0.0" for row in later)
    )
    return names == [str(k) for k in range(len(names))] and pointed


def read_columns(sheet: Sheet) -> Table:
    blank, table = " \t" + (sheet.delimiter or ""), Table()
    places = [place for place, line in enumerate(sheet.lines) if line.strip(blank)]
    lines = [sheet.lines[place] for place in places]
    numbers = [sheet.numbers[place] if sheet.numbers else place + 1 for place in places]
    comments = {
        number: line
        for number, line in zip(numbers, lines, strict=True)
        if line.lstrip()[:1] in "#%/" and COMMENT.match(line)
    }
    if comments:
        lines = [
            line for number, line in zip(numbers, lines, strict=True) if number not in comments
        ]
        numbers = [number for number in numbers if number not in comments]
    start, names = _heading(sheet, lines)
    if start == len(lines):
        raise InputError("file: it has no rows of numbers.")
    for number, line in zip(numbers[:start], lines, strict=False):
        table.notes.append(f"Line {number} was read as a title or heading: {quoted(line.strip())}.")
    headings = [names, *(_words(line) for line in lines[:start][-1:])]
    if start > 1 and not any(map(names_a_role, names)):  # a row of units may follow the heading
        above = [cell.strip() for cell in sheet.cells(lines[start - 2])]
        if len(above) == len(names) and sum(map(names_a_role, above)) > len(above) / 2:
            headings.insert(0, above)
    numbers, lines = numbers[start:], lines[start:]
    for line in [line for number, line in comments.items() if number < numbers[0]][::-1][:50]:
        bare = line.lstrip("#%/ ")
        candidates = [cell.strip() for cell in sheet.cells(bare)], _words(bare), [bare]
        headings += [found for found in candidates if any(map(names_a_role, found))]
    _note_gaps(table, sheet, lines, numbers, comments)

    width = len(sheet.cells(lines[0]))
    if len(lines) <= 3 and width > 10:  # one variable a row, as MATLAB writes a row vector
        check_shape(width, len(lines))
        for row, number in zip(_rows(sheet, lines, numbers), numbers, strict=True):
            row = row if row[-1].strip() else row[:-1]
            table.columns.append(_numbers("", row, [number] * len(row)))
        if len({column.values.size for column in table.columns}) > 1:
            raise InputError("file: its lines end in different places. Mend the shorter one.")
        return table
    check_shape(len(lines), width)
    if not start and not sheet.delimiter and 0 < len(lines[-1].split()) < width > 2:
        whole = _split(sheet, lines[:-1], numbers[:-1])
        if is_one_list([_numbers("", cells, numbers) for cells in whole]):
            return _wrapped(table, sheet, lines, numbers)
    texts = _split(sheet, lines, numbers)
    names = next(filter(None, (_fitted(found, texts) for found in headings)), [""] * len(texts))
    for place, (name, cells) in enumerate(zip(names, texts, strict=True), 1):
        add_cells(table, name, cells, numbers, place, len(texts))
    if not table.columns:
        raise InputError("file: it has no rows of numbers.")
    return table


def _words(heading: str) -> list[str]:
    """A heading need not be parted as the numbers are: np.savetxt writes what it is given."""
    heading = re.sub(r"(?i)\b(log\d*|ln|likelihood|importance) (?=[a-z])", r"\1_", heading)
    parts = re.split("[,;\t]", heading) if re.search("[,;\t]", heading) else heading.split()
    return [part.strip(' "') for part in parts]


def _fitted(names: list[str], texts: list[list[str]]) -> list[str]:
    """The names, if there is one for each column."""
    unheaded_first = (
        names and len(names) == len(texts) - 1 and not re.search(r"\d[.,]\d", texts[0][0])
    )
    if unheaded_first and len(set(texts[0])) == len(texts[0]):
        return ["", *names]  # R leaves out the heading of its row names
    while len(names) > len(texts) and not names[-1]:
        names = names[:-1]
    return names if len(names) == len(texts) else []


def _note_gaps(
    table: Table, sheet: Sheet, lines: list[str], numbers: list[int], comments: dict[int, str]
) -> None:
    for number, line in list(comments.items())[:3]:
        table.notes.append(f"Line {number} was read as a comment: {quoted(line.strip())}.")
    if len(comments) > 3:
        table.notes.append(f"Comments fill {notation.counted(len(comments) - 3, 'more line')}.")
    among = {number: line for number, line in comments.items() if numbers[0] < number < numbers[-1]}
    above = {line for number, line in comments.items() if number < numbers[0]}
    for number, line in among.items():
        if re.match(r"\s*#{3,}\s*(?:$|[,;\t])", line) and line not in above:
            table.doubts.append(
                f"Line {number} was passed over, but may be a number too wide for its cell."
            )
            break
        if line not in above and len(_words(line)) <= 2 and names_a_role(line):
            table.doubts.append(
                f"Line {number} was passed over, but may head a different variable."
            )
            break
    if blanks := numbers[-1] - numbers[0] + 1 - len(numbers) - len(among):
        table.notes.append(f"{notation.count(blanks)} blank lines among the data were passed over.")
        uneven = len(set(np.diff(numbers).tolist())) > 1
        if uneven and blanks > max(3, len(lines) / 100) and len(sheet.cells(lines[0])) == 1:
            table.doubts.append(
                f"{notation.count(blanks)} blank lines were not counted as samples. If they are "
                "misses, write 0 in each."
            )


def _wrapped(table: Table, sheet: Sheet, lines: list[str], numbers: list[int]) -> Table:
    """One list whose last line is short, as R's `write` leaves it."""
    rows = [*_rows(sheet, lines[:-1], numbers[:-1]), lines[-1].split()]
    places = [number for row, number in zip(rows, numbers, strict=True) for _ in row]
    table.columns.append(_numbers("", [cell for row in rows for cell in row], places))
    table.doubts.append(
        f"The last line is short, so every number was read as a sample of its own. If each line is "
        f"one sample, mend or remove line {numbers[-1]}."
    )
    return table


def add_cells(
    table: Table, name: str, cells: list[str], lines: Sequence[int], place: int, width: int
) -> None:
    """Add a column, unless it holds labels or a few remarks and its heading names no role."""
    matters = names_a_role(name) and role_of(name)[0] not in ("p", "q")
    label = not matters if name else place == 1 and not re.search(r"\d[.,]\d", cells[0])
    filled = (
        sum(1 for cell in cells if cell.strip())
        if "" in cells or not cells[-1].strip()
        else len(cells)
    )
    if not filled:
        if name and matters:
            raise InputError(f"file: the column {quoted(name)} is empty. Fill it or remove it.")
        if name:
            table.notes.append(f"The column {quoted(name)} is empty, and is not counted.")
    elif width > 1 and label and all(map(_is_text, cells[:500] + cells[-500:])):
        table.notes.append(f"The text in column {place} was passed over, and is not counted below.")
        if 1 < len(labels := set(cells)) <= min(10, len(cells) / 2):
            one, other = map(quoted, sorted(labels)[:2])
            table.doubts.append(
                f"The text in column {place}, such as {one} and {other}, was passed over. If it marks "
                "the hits, write them as 1 and 0. If it marks different runs, keep only one."
            )
    elif place > 1 and not matters and filled <= min(10, len(cells) / 10):
        table.doubts.append(
            f"Column {place} has only {notation.counted(filled, 'filled cell')}, and was passed over "
            "as remarks. If it holds data, fill the rest."
        )
    else:
        table.columns.append(_numbers(name, cells, lines))


def _is_text(cell: str) -> bool:
    return _cell(cell, True) is None and not _MISSING.fullmatch(cell.strip())


def _heading(sheet: Sheet, lines: list[str]) -> tuple[int, list[str]]:
    """Where the data start, and the names on the line before."""
    start = 0
    names: list[str] = []
    for line in lines[:_MOST_TITLE_LINES]:
        if len(line) > _LONGEST_TITLE:
            break
        cells = sheet.cells(line)
        later = [sheet.cells(other) or [""] for other in lines[start + 1 : start + 200]]
        spacer = not any(cells) and later and _is_title(later[0], later[-1])  # "" below a title
        if not (
            spacer or _is_numbered_heading(cells, later) or _is_title(cells, sheet.cells(lines[-1]))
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
        cells = [cell for row in _rows(sheet, lines, numbers) for cell in row]
    return [cells[k::width] for k in range(width)]


def _rows(sheet: Sheet, lines: list[str], numbers: list[int]) -> Iterator[list[str]]:
    width = len(sheet.cells(lines[0]))
    for line, number in zip(lines, numbers, strict=True):
        row = sheet.cells(line)
        while len(row) > width and not row[-1].strip():
            row.pop()
        if len(row) != width:
            raise InputError(
                f"file: line {number}, {quoted(line.strip())}, has {len(row)} cells where line "
                f"{numbers[0]} has {width}. Mend or remove it."
            )
        yield row


def _numbers(name: str, cells: list[str], lines: Sequence[int]) -> Column:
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
            fault = f"on line {lines[row]}, {quoted(text.strip())} {what}"
            return Column.faulty(name, len(cells), fault)
        if len(seen) < 100:
            seen[text] = found
        column.values[row], column.logs[row] = found
    return column
