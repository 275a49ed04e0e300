"""JSON, and arrays as Python, NumPy, pandas, R, MATLAB and Julia print them, as plain rows."""

import re
from decimal import Decimal
from typing import Any

from rareviz.errors import InputError, quoted
from rareviz.reading.limits import MOST_CELLS, check_shape

Named = list[tuple[str, list[str]]]
_NAME = r"[A-Za-z_][\w.]{0,60}"
_CALL = r"\b(?:(?:np|numpy|torch)\.)?(?:array|Array|tensor|matrix|list|structure|c)(?=\()"
_TYPE = r"\b(?:Any|Bool|Real|Float\d\d|Int\d\d)(?=\[)"  # Julia's
_FRAME = r'class = (?:"[\w.]+"|c\([^()]{0,99}\))|row\.names = c\(NA,\s*-?\d+L\s*\)'  # R's dput
_OPENS = re.compile(
    rf"\s*(?:{_NAME} *(?:=|<-|:)\s*)?(?:{_CALL}\(|{_TYPE}|[\[{{]|\([^()\n]*, |\([^()\n]*\)\s*$)"
)
_TOKEN = re.compile(
    rf"""[\[(](?P<flat>[^\[\](){{}}"'=]*)[\])]|(?P<open>[\[({{])|(?P<close>[\])}}])"""
    rf"""|(?P<key>{_NAME}) *(?:=|<-|:)|"(?P<text>(?:[^"\\\n]|\\.){{0,2000}})"|"""
    r"""'(?P<short>[^'\n]{0,2000})'|(?P<word>[^\s,;:\[\](){}]+)"""
)
_VARIABLE = re.compile(rf"(?m)^(?:({_NAME}) *=|# name: ({_NAME})) *$")
_SCALE = re.compile(r"(?m)^ *(1\.0+e[+-]\d{2,3}) +\* *$")
_PART = re.compile(r"(?m)^ *Columns? \d+(?: (?:through|and) \d+)?:? *$")
_FOOTER = re.compile(r"(?:Name: .*, )?dtype: \w+|\[\d+ rows x \d+ columns\]")
_SHORTENED = re.compile(
    r"(?m)[\[,] ?\.\.\. ?[,\]]|\d \.\.\. +[-\d]|^ *\.\.\.?(?:[ ,]+\.\.\.)*,? *$|^ *\[ reached "
    r"|^ *⋮|^#.{1,5} [\d,]+ more rows"
)
_PROMPT = re.compile(r"(?m)^ *(?:>|julia>|In \[\d+\]:).*|^Out ?\[\d+\]:")  # with its command
_DEEPEST = 6


def plain_rows(text: str) -> tuple[str, str | None]:
    """The text without the printer's marks, and its delimiter if that is known by now."""
    suspect = any(sign in text for sign in ("..", "[ reached", "⋮", " more rows"))  # is quick
    if suspect and _SHORTENED.search(text):
        raise InputError(
            "file: the printed form leaves some numbers out, where it shows dots or stops short. "
            "Save them all to a file, as with np.savetxt or write.csv."
        )
    if _PROMPT.match(text):
        text = _PROMPT.sub("", text)
    if re.match(r"#[#>] +\[1\] ", text):  # as knitr shows R's output
        text = re.sub(r"(?m)^#[#>] ", "", text)
    body, _, last = text.rstrip().rpartition("\n")
    if _FOOTER.fullmatch(last[:300].strip()):
        return body, None
    if re.match(r"\s*\[\d+\] ", text):  # a vector as R prints it
        if text.count("[1]") == 1:
            return "\n".join(re.sub(r"\[\d+\]", " ", text).split()), None
        if not re.search(r"\[(?!1\])\d+\]", text):  # printed in a loop, one sample a line
            return text.replace("[1]", ""), None
        raise InputError(
            "file: it has several of R's vectors. Save them as columns, with write.csv."
        )
    if re.search(r"(?m)^ *\[1,\] ", text[:2000]):  # or a matrix
        return re.sub(
            r"\[\d+,\]|\[,(\d+)\]", lambda found: "V" + found[1] if found[1] else "", text
        ), None
    if _OPENS.match(text) and text.rstrip().rstrip(";").endswith(("]", ")", "}")):
        return _lines(_named("", _nested(text))), "\t"
    if _VARIABLE.search(text[:2000]) or _SCALE.search(text[:200]) or _PART.search(text[:200]):
        before, *parts = _VARIABLE.split(text)
        blocks = [(a or b, block) for a, b, block in zip(*[iter(parts)] * 3, strict=True)]
        if not blocks or not re.search(r"(?m)^ *[-\d]", before):
            named = [one for name, block in blocks or [("", text)] for one in _matlab(name, block)]
            return _lines(named), "\t"
    return text, None


def _matlab(name: str, block: str) -> Named:
    """A wide matrix comes in parts, side by side, and all its numbers may share one factor."""
    block = re.sub(r"(?m)^ *(?:#.*|\d+[×x]\d+ \w+ (?:array|vector|matrix) *)$", "", block)
    factors = set(_SCALE.findall(block))
    parts = [
        [line.split() for line in part.split("\n") if line.strip()]
        for part in _PART.split(_SCALE.sub("", block))
        if part.strip()
    ]
    if len(factors) > 1 or len(set(map(len, parts))) > 1:
        raise InputError("file: the printed parts of the matrix do not fit. Use writematrix.")
    rows = [[cell for piece in pieces for cell in piece] for pieces in zip(*parts, strict=True)]
    for factor in factors:
        power = f"e{Decimal(factor).adjusted()}"
        rows = [[cell + power * cell[-1].isdigit() for cell in row] for row in rows]
    return _named("" if name == "ans" else name, rows)


def _nested(text: str) -> Any:
    """Lists and dictionaries of texts. Commas are optional, as NumPy prints none."""
    if text.count(",") > MOST_CELLS or sum(map(text.count, "[{(:")) > MOST_CELLS / 4:
        check_shape(MOST_CELLS, 2)
    if re.search(r",\s*,", text):
        raise InputError("file: the list has a gap between two commas. Mend it.")
    text = re.sub(
        r"\b(?:np|numpy)\.(?:(?:float|int)\d+\(([^()]{0,60})\)|(True|False)_)", r"\1\2", text
    )
    text = re.sub(rf",\s*(?:dtype=[\w.]+|shape=\([\d, ]*\)|{_FRAME})|{_CALL}", "", text)
    text = re.sub(rf"{_TYPE}|(?<=\d)L(?=\s*[,)])", "", text)
    stack: list[tuple[str, list[Any]]] = [("(", [])]
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup or ""
        if kind == "open" and len(stack) < _DEEPEST:
            stack.append((token[kind], []))
        elif kind == "close" and len(stack) > 1:
            closed = _closed(*stack.pop())
            stack[-1][1].append(closed)
        elif kind in ("open", "close"):
            break
        elif kind == "flat":
            stack[-1][1].append(_flat(token[kind]))
        else:
            if kind == "key":
                stack[-1] = "{", stack[-1][1]
            stack[-1][1].append(" ".join(token[kind].split()))
    else:
        if len(stack) == 1:
            return _closed(*stack[0])
    raise InputError("file: its brackets do not match, or nest too deeply for a table.")


def _closed(bracket: str, items: list[Any]) -> Any:
    if bracket != "{":
        return items[0] if bracket == "(" and len(items) == 1 else items
    keys = items[::2]
    if len(items) % 2 or not all(isinstance(key, str) for key in keys) or len({*keys}) < len(keys):
        raise InputError("file: every entry between braces needs a name of its own, and a value.")
    return dict(zip(keys, items[1::2], strict=True))


def _flat(inside: str) -> list[Any]:
    if ";" in inside or "\n" in inside:  # MATLAB's rows, unless it is one long list that wraps
        rows = [row.replace(",", " ").split() for row in re.split("[;\n]", inside) if row.strip()]
        narrow = len(rows) > 3 and set(map(len, rows)) in ({2}, {3})
        unindented = re.search(r"\n[^\s]", inside) is not None  # as NumPy's lines never are
        even = narrow or (unindented and len(set(map(len, rows))) == 1)
        if ";" in inside or (even and not re.search(r", *\n", inside)):
            return rows
    return inside.replace(",", " ").split()


def _named(name: str, found: Any) -> Named:
    if isinstance(found, str):
        return [(name, [found])]
    if isinstance(found, dict):
        if isinstance(found.get("columns"), list) and "data" in found:  # pandas, orient="split"
            names, columns = found["columns"], _columns(found["data"])
            if len(names) == len(columns):
                return [(str(key), cells) for key, cells in zip(names, columns, strict=True)]
        if "schema" in found and "data" in found:
            return _named(name, found["data"])
        if found and all(map(str.isdigit, found)) and isinstance(next(iter(found.values())), str):
            return _named(name, list(found.values()))  # a pandas column, by row number
        return [one for key, value in found.items() for one in _named(key, value)]
    if all(isinstance(item, str) for item in found):
        return [(name, found)]
    if len(found) == 1:
        return _named(name, found[0])
    if all(isinstance(item, dict) for item in found):
        keys = dict.fromkeys(key for record in found for key in record)
        check_shape(len(found), len(keys))
        return [(key, [str(record.get(key, "null")) for record in found]) for key in keys]
    columns = _columns(found)
    if len(columns) > len(found):  # one variable a row
        columns = found
    return [(name if len(columns) == 1 else "", cells) for cells in columns]


def _columns(rows: Any) -> list[list[str]]:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(rows[0]) or {*map(type, row)} != {str}:
            raise InputError(
                f"file: entry {number} is not a row of numbers like the first. Mend it."
            )
    check_shape(
        max(len(rows), len(rows[0]) if rows else 0), min(len(rows), len(rows[0]) if rows else 0)
    )
    return [list(column) for column in zip(*rows, strict=True)]


def _lines(named: Named) -> str:
    """Lone numbers, such as a seed, become comments."""
    longest = max((len(cells) for _, cells in named), default=0)
    columns = [(name, cells) for name, cells in named if len(cells) > 3 or len(cells) == longest]
    check_shape(longest, len(columns))
    for name, cells in columns:
        if len(cells) != longest:
            raise InputError(
                f"file: {quoted(name)} has {len(cells)} entries where another has {longest}. Keep "
                "only what has one entry a sample."
            )
    heading = ["\t".join(name or "unknown" for name, _ in columns)] * any(
        name for name, _ in columns
    )
    rows = (
        "\t".join(cell or "null" for cell in row)
        for row in zip(*(cells for _, cells in columns), strict=True)
    )
    lone = [
        f"# {name} = {' '.join(cells)}" for name, cells in named if len(cells) < min(4, longest)
    ]
    return "\n".join([*heading, *rows, *lone])
