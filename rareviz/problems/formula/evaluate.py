"""Working out a typed formula on a block of samples, with NumPy. Nothing typed is ever executed.

Every value has a row for each entry and a column for each sample. A number has one row.
"""

import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from rareviz.arrays import Flags, Floats
from rareviz.errors import quoted
from rareviz.grammar import COMPARISONS, Misread, Node


class Condition(NamedTuple):
    holds: Flags
    margin: Floats  # how far inside: below 0 outside, and NaN where it is undefined


Value = Floats | Condition
CONSTANTS = {"pi": np.pi, "e": np.e}
_ARITHMETIC: dict[str, Any] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
}  # fmt: skip
_OF_EACH: dict[str, Callable[[Floats], Floats]] = {
    "exp": np.exp, "log": np.log, "ln": np.log, "log10": np.log10, "sqrt": np.sqrt, "abs": np.abs,
    "sin": np.sin, "cos": np.cos, "tan": np.tan, "atan": np.arctan, "tanh": np.tanh,
    "floor": np.floor, "ceil": np.ceil, "sign": np.sign, "Phi": ndtr,
    "cumsum": lambda x: np.cumsum(x, axis=0),
}  # fmt: skip
_OF_ALL: dict[str, Any] = {"sum": np.sum, "prod": np.prod, "mean": np.mean}
FUNCTIONS = (*_OF_EACH, *_OF_ALL, "min", "max", "where", "any", "all")


def as_numbers(value: Value) -> Floats:
    """A condition counts 1 where it holds."""
    if isinstance(value, Condition):
        return np.where(np.isnan(value.margin), np.nan, value.holds)
    return value


def _both(first: Condition, second: Condition) -> Condition:
    """One that fails settles it, so `x > 0 and log(x) < 1` is defined everywhere."""
    known = np.fmin(first.margin, second.margin)
    fails = (~first.holds & ~np.isnan(first.margin)) | (~second.holds & ~np.isnan(second.margin))
    margin = np.where(fails, known, np.minimum(first.margin, second.margin))
    return Condition(first.holds & second.holds, margin)


def _opposite(condition: Condition) -> Condition:
    return Condition(~condition.holds & ~np.isnan(condition.margin), -condition.margin)


def _either(first: Condition, second: Condition) -> Condition:
    return _opposite(_both(_opposite(first), _opposite(second)))


def _unknown(node: Node, kind: str, known: list[str]) -> Misread:
    guess = difflib.get_close_matches(node.text[:40], known, 1) or [
        name for name in known if name.lower() == node.text.lower()
    ]
    listed = ", ".join(known[:24]) + ", …" * (len(known) > 24)
    hint = f"Did you mean {guess[0]}?" if guess else f"There are: {listed}."
    return Misread(f"There is no {kind} {quoted(node.text, 20)}. {hint}", node.at)


@dataclass
class Evaluation:
    names: Mapping[str, Floats]
    # Quantities at whose changes of sign the result may jump or kink: quadrature looks for them.
    switches: list[Floats] = field(default_factory=list)
    work: int = 0  # operations on one sample

    def numbers(self, node: Node) -> Floats:
        return as_numbers(self.value(node))

    def condition(self, node: Node) -> Condition:
        found = self.value(node)
        if not isinstance(found, Condition):
            raise Misread("This should be a comparison, such as x > 5.", node.at)
        return found

    def value(self, node: Node) -> Value:
        found = self._value(node)
        self.work += len(found.margin if isinstance(found, Condition) else found)
        return found

    def _value(self, node: Node) -> Value:
        match node.kind:
            case "number" if np.isfinite(float(node.text)):
                return np.full((1, 1), float(node.text))
            case "number":
                raise Misread("This number is too large.", node.at)
            case "name" if node.text in self.names:
                return self.names[node.text]
            case "name" if node.text in CONSTANTS:
                return np.full((1, 1), CONSTANTS[node.text])
            case "name":
                raise _unknown(node, "input", list(self.names))
            case "index":
                return self._entry(node)
            case "list" if node.parts:
                return _stacked([self.numbers(part) for part in node.parts])
            case "minus":
                return -self.numbers(node.parts[0])
            case "not":
                return _opposite(self.condition(node.parts[0]))
            case "chain":
                return self._chain(node)
            case "call":
                return self._call(node)
        raise Misread("This is not a number or a comparison. To compare, write ==.", node.at)

    def _entry(self, node: Node) -> Floats:
        vector, places = self.numbers(node._replace(kind="name")), [p.text for p in node.parts]
        if places not in ([str(k + 1)] for k in range(len(vector))):
            raise Misread(f"Its entries are numbered from 1 to {len(vector)}.", node.at)
        return vector[[int(places[0]) - 1]]

    def _alike(self, node: Node, parts: list[Any]) -> list[Any]:
        lengths = {len(part.margin if isinstance(part, Condition) else part) for part in parts}
        if len(lengths - {1}) > 1:
            raise Misread("These vectors have different lengths.", node.at)
        return parts

    def _chain(self, node: Node) -> Value:
        if node.operators[0] in ("and", "or"):
            conditions: list[Condition] = self._alike(
                node, [self.condition(part) for part in node.parts]
            )
            return reduce(_both if node.operators[0] == "and" else _either, conditions)
        parts = self._alike(node, [self.numbers(part) for part in node.parts])
        if node.operators[0] in COMPARISONS:
            return reduce(_both, map(self._compare, parts, node.operators, parts[1:]))
        result: Floats = parts[0]
        for sign, part in zip(node.operators, parts[1:], strict=True):
            result = _ARITHMETIC[sign](result, part)
        return result

    def _compare(self, left: Floats, sign: str, right: Floats) -> Condition:
        margin = right - left if sign[0] == "<" else left - right
        self.switches.append(margin)
        if sign in ("<", ">"):
            return Condition(margin > 0, margin)
        if sign in ("<=", ">="):
            return Condition(margin >= 0, margin)
        equal = Condition(margin == 0, -np.abs(margin))
        return equal if sign == "==" else _opposite(equal)

    def _call(self, node: Node) -> Value:
        name, count = node.text, len(node.parts)
        if name not in FUNCTIONS:
            raise _unknown(node, "function", list(FUNCTIONS))
        wanted = 3 if name == "where" else max(count, 1) if name in (*_OF_ALL, "min", "max") else 1
        if count != wanted:
            arguments = "a condition and two values" if name == "where" else "one argument"
            raise Misread(f"{name} takes {arguments}.", node.at)
        if name in ("any", "all"):
            rows = (
                Condition(a[None], b[None])
                for a, b in zip(*self.condition(node.parts[0]), strict=True)
            )
            return reduce(_either if name == "any" else _both, rows)
        if name == "where":
            chosen = [self.condition(node.parts[0]), *map(self.numbers, node.parts[1:])]
            test, yes, no = self._alike(node, chosen)
            return np.where(np.isnan(test.margin), np.nan, np.where(test.holds, yes, no))
        parts = [self.numbers(part) for part in node.parts]
        if name in _OF_EACH:
            self.switches += parts * (name in ("abs", "sign"))
            return _OF_EACH[name](parts[0])
        if name in _OF_ALL:
            return np.asarray(_OF_ALL[name](_stacked(parts), axis=0, keepdims=True))
        extreme = np.minimum if name == "min" else np.maximum
        if count == 1:
            return np.asarray(extreme.reduce(parts[0], axis=0, keepdims=True))
        self._alike(node, parts)
        self.switches += [first - second for first, second in pairwise(parts)]
        return reduce(extreme, parts)


def _stacked(parts: list[Floats]) -> Floats:
    if len(parts) == 1:
        return parts[0]
    samples = max(part.shape[1] for part in parts)
    return np.vstack([np.broadcast_to(part, (len(part), samples)) for part in parts])
