"""A typed formula as mathematics, so that a problem posed wrongly is seen to be wrong.

The layout is a tree of MathML's elements, which the board draws. `tex` writes the same tree as TeX.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rareviz import notation
from rareviz.grammar import COMPARISONS, Node
from rareviz.laws.base import Law
from rareviz.problems.formula.model import Input, Model


class Box(NamedTuple):
    tag: str
    text: str = ""
    parts: tuple["Box", ...] = ()


_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(9)
_BINDING = {"or": _OR, "and": _AND, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_BINDING |= dict.fromkeys(COMPARISONS, _COMPARISON)
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "-": "−", "*": "⋅"}
_FENCED = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_GREEK_NAMES = "alpha beta gamma delta theta lambda mu nu xi pi rho sigma tau omega Phi"
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδθλμνξπρστωΦ", strict=True))
_COMMANDS = {letter: rf"\{name} " for name, letter in _GREEK.items()} | {
    "≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "−": "-", "⋅": r"\cdot ", "×": r"\times ",
    "∼": r"\sim ", "…": r"\dots ", "{": r"\{", "}": r"\}", "_": r"\_", "⌊": r"\lfloor ",
    "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil ", "\xa0": r"\ ", "𝟏": r"\mathbf{1}",
}  # fmt: skip


def _row(*parts: Box) -> Box:
    return parts[0] if len(parts) == 1 else Box("mrow", parts=parts)


def _sign(text: str) -> Box:
    if text in ("and", "or", "not"):
        return Box("mtext", "\xa0" * (text != "not") + f"{text}\xa0")
    return Box("mo", _SIGNS.get(text, text))


def _fenced(items: Iterable[Box], fences: str = "()") -> Box:
    parts = [part for item in items for part in (_sign(","), item)][1:]
    return Box("fenced", fences, tuple(parts))


def _applied(name: str, items: Iterable[Box], fences: str = "()") -> Box:
    return _row(Box("mtext", name), _fenced(items, fences))


def _number(digits: str) -> Box:
    mantissa, _, power = digits.lower().replace("-", "−").partition("e")
    if not power:
        return Box("mn", mantissa)
    power = re.sub(r"^(−?)\+?0*(?=\d)", r"\1", power)
    tens = Box("msup", parts=(Box("mn", "10"), Box("mn", power)))
    return tens if mantissa == "1" else _row(Box("mn", mantissa), _sign("×"), tens)


def _name(name: str) -> Box:
    """Digits at the end, or what follows an underscore, are a subscript."""
    if found := re.fullmatch(r"([^\W\d_]+)(?:([0-9]+)|_([^\W_]+))", name):
        below = Box("mn", found[2]) if found[2] else Box("mi", found[3])
        return Box("msub", parts=(_name(found[1]), below))
    return Box("mi", _GREEK.get(name, name))


def _binding(node: Node) -> int:
    """How firmly it holds together on paper."""
    if node.kind == "chain":
        return _FRACTION if node.operators[-1] == "/" else _BINDING[node.operators[0]]
    if node.kind == "number" and "e" in node.text.lower():
        return _PRODUCT
    return {"minus": _SUM, "not": _NOT}.get(node.kind, _ATOM)


def _within(node: Node, least: int) -> Box:
    return expression(node) if _binding(node) >= least else _fenced([expression(node)])


def _quantity(node: Node, least: int = _SUM) -> Box:
    """As a number, a condition is its indicator."""
    if _binding(node) <= _COMPARISON:
        return _applied("𝟏", [expression(node)], "{}")
    return _within(node, least)


def _product(node: Node) -> Box:
    """a/b*c/d is (a/b · c)/d. Only the divisors at the end go under the whole, to keep it flat."""
    if node.operators[-1] == "/":
        last = max((k + 1 for k, sign in enumerate(node.operators) if sign == "*"), default=0)
        above = node._replace(parts=node.parts[: last + 1], operators=node.operators[:last])
        below = node._replace(parts=node.parts[last + 1 :])
        below = below._replace(operators=("*",) * (len(below.parts) - 1))
        halves = (half if half.operators else half.parts[0] for half in (above, below))
        return Box("mfrac", parts=tuple(map(_quantity, halves)))
    groups: list[list[Node]] = []
    for sign, part in zip(("*", *node.operators), node.parts, strict=True):
        groups += [[]] * (sign == "*")
        groups[-1].append(part)
    factors = (
        Node("chain", 0, "", tuple(group), ("/",) * (len(group) - 1)) if group[1:] else group[0]
        for group in groups
    )
    return _row(*[box for one in factors for box in (_sign("*"), _quantity(one, _PRODUCT))][1:])


def _chain(node: Node) -> Box:
    binding, (first, *others) = _BINDING[node.operators[0]], node.parts
    if binding == _POWER:
        return Box("msup", parts=(_quantity(first, _ATOM), _quantity(others[0])))
    if binding == _PRODUCT:
        return _product(node)
    if binding <= _AND:  # brackets, so that nobody need know that `and` binds before `or`
        boxes = [_within(part, _COMPARISON) for part in node.parts]
    else:
        least = _PRODUCT if binding == _SUM else _SUM
        boxes = [_quantity(first), *(_quantity(part, least) for part in others)]
    pairs = zip(map(_sign, node.operators), boxes[1:], strict=True)
    return _row(boxes[0], *(box for pair in pairs for box in pair))


def _call(node: Node) -> Box:
    items = [expression(part) for part in node.parts]
    if node.text == "sqrt" and len(items) == 1:
        return Box("msqrt", parts=(items[0],))
    if node.text in _FENCED:
        return _fenced(items, _FENCED[node.text])
    return _applied({"log": "ln", "Phi": "Φ"}.get(node.text, node.text), items)


def expression(node: Node) -> Box:
    match node.kind:
        case "number":
            return _number(node.text)
        case "name":
            return _name(node.text)
        case "index":
            return Box("msub", parts=(_name(node.text), _row(*map(expression, node.parts))))
        case "keyword":
            return _row(_name(node.text), _sign("="), expression(node.parts[0]))
        case "list":
            return _fenced(map(expression, node.parts), "[]")
        case "minus":
            return _row(_sign("-"), _quantity(node.parts[0], _PRODUCT))
        case "not":
            return _row(_sign("not"), _within(node.parts[0], _ATOM))
        case "call":
            return _call(node)
    return _chain(node)


def figure(value: float, digits: int = 10) -> Box:
    return _number(notation.plain(float(f"{value:.{digits}g}")))


def law(given: Law) -> Box:
    if given.family == "discrete":
        values = given.atoms(given.support[1])
        lists = values, np.exp(given.log_density(values))
        numbers = [_fenced((figure(one, 6) for one in row), "[]") for row in lists]
    else:
        numbers = [figure(one, 6) for one in given.parameters]
    return _applied(given.family.replace("_", "\xa0"), numbers)


def _declared(one: Input) -> Box:
    names = [_name(entry) for entry in one.entries]
    names[1:-1] = [Box("mi", "…")] if len(names) > 3 else names[1:-1]
    return _row(*_fenced(names).parts, _sign("∼"), law(one.law))


def _wanted(model: Model) -> Box:
    if model.value is None:
        assert model.event
        return _row(Box("mi", "p"), _sign("="), _applied("P", [expression(model.event)]))
    if model.event is None:
        return _applied("E", [_quantity(model.value)], "[]")
    counted = _row(_quantity(model.value, _PRODUCT), _sign("*"), _indicator(model.event))
    return _applied("E", [counted], "[]")


def _indicator(event: Node) -> Box:
    return _applied("𝟏", [expression(event)], "{}")


def problem(model: Model) -> list[Box]:
    """What is asked, and then each input's law."""
    return [_wanted(model), *map(_declared, model.inputs)]


def _escaped(text: str) -> str:
    """Only what is known to be harmless gets through."""
    return "".join(
        _COMMANDS.get(one) or (one if one.isalnum() or one in "+<>=()[]|,." else "?")
        for one in text
    )


def tex(box: Box) -> str:
    """To go between dollar signs. It holds none itself, and no command that was typed."""
    parts, text = [tex(part) for part in box.parts], _escaped(box.text)
    match box.tag:
        case "mrow":
            return " ".join(parts)
        case "fenced":
            opening, closing = map(_escaped, box.text)
            return rf"\left{opening} {' '.join(parts)} \right{closing}"
        case "mfrac":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "msqrt":
            return rf"\sqrt{{{parts[0]}}}"
        case "msup" | "msub":
            return f"{{{parts[0]}}}{'^' if box.tag == 'msup' else '_'}{{{parts[1]}}}"
        case "mtext":
            return rf"\mathrm{{{text}}}"
    return rf"\mathit{{{text}}}" if box.tag == "mi" and len(box.text) > 1 else text
