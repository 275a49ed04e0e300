"""Reading a number as people type it: the text is tidied, parsed, and worked out in Decimals,
whose exponents reach far beyond a float's."""

import decimal
import math
import operator
import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

from rareviz import grammar, notation
from rareviz.errors import quoted
from rareviz.laws.special import normal_log_tail

LONGEST = 200
ARITHMETIC = decimal.Context(
    prec=60,
    Emax=999_999_999,
    Emin=-999_999_999,
    traps=[decimal.Overflow, decimal.Underflow, decimal.DivisionByZero, decimal.InvalidOperation],
)
FORMS = (
    "Accepted forms include 0.0000123, 1.23e-5, 1.23 x 10^-5, 0.00123%, exp(-11.3) and 1/(7^5-2)."
)


class Unreadable(Exception):
    """Not a wrong answer: no answer could be made out."""


def from_log(log_value: float) -> Decimal:
    return ARITHMETIC.exp(Decimal(log_value))


def log_of(value: Decimal) -> float:
    return float(ARITHMETIC.ln(value.copy_abs()))


def show(value: Decimal, digits: int = 4) -> str:
    return ("−" if value < 0 else "") + notation.from_log(log_of(value), digits)


def _normal_cdf(x: Decimal) -> Decimal:
    tail = from_log(normal_log_tail(min(abs(float(x)), 1e4)))
    with decimal.localcontext(prec=3000):  # so that 1 − Φ(100) survives
        return tail if x < 0 else 1 - tail


_FUNCTIONS: dict[str, Callable[[Decimal], Decimal]] = {
    "exp": Decimal.exp,
    "sqrt": Decimal.sqrt,
    "ln": Decimal.ln,
    "log": Decimal.ln,
    "log10": Decimal.log10,
    "phi": _normal_cdf,
}
_CONSTANTS = {"e": ARITHMETIC.exp(1), "pi": Decimal(math.pi)}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_REWRITES = [
    (r"[−–—‐‑‒]", "-"),
    (r"\\left|\\right|\\[,;! ()]|\\(?:mathrm|text)|[$\u200b\ufeff]", ""),
    (r"\\[dt]frac", "frac"),
    (r"\\times|\\cdot", "*"),
    (r"\\", ""),
    (r"^(?:.*(?:=|≈|approx\b)|\s*(?:~|about|approximately|roughly))", ""),
    (r"\b(?:math|np|numpy)\.", ""),
    (r"\*\*", "^"),
    (r"[×·⋅∙∗]|(?<![a-z])x(?![a-z])", "*"),
    (r"[÷⁄∕]|\bin\b", "/"),
    (r"\s*per ?cent", "%"),
    (r"√", " sqrt "),
    (r"π", " pi "),
    (r"φ", " phi "),
    (r"[{\[]", "("),
    (r"[}\]]", ")"),
    (r"(?<=\d)[ '’_](?=\d{3}(?!\d))", ""),  # 1 000 000
    (r"(?<=\d)(\s*\*\s*10)(-\d+)\s*$", r"\1^\2"),  # 4.54 x 10-5, its superscript lost in pasting
    (r"(?<=[\d)])\.\s*$", ""),
    (r"(?<![a-z])(exp|sqrt|ln|log(?!10)|log10|phi|frac)(?=[\d.,])", r"\1 "),
]
_DIGITS = re.compile(
    r"(?<![a-z0-9])(?P<digits>\d[\d.,]*|[.,]\d+)(?:\s*[ed]\s*(?P<power>[+-]?\s*\d+|\([+-]?\d+\)))?",
    re.ASCII,
)
_HANDWRITTEN = dict.fromkeys(_FUNCTIONS, 1) | {"frac": 2}


def read(text: str, expect_large: bool = False) -> Decimal:
    """`expect_large` settles whether 1,234 is a count or has a decimal comma."""
    if len(text) > LONGEST:
        raise Unreadable(f"It is longer than {LONGEST} characters.")
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda found: f"^({found[0].translate(_RAISED)})", text)
    plain = " ".join(unicodedata.normalize("NFKC", plain).lower().split())
    for pattern, replacement in _REWRITES:
        plain = re.sub(pattern, replacement, plain)
    if re.fullmatch(r"\s*e\s*-\s*\d+\s*", plain):
        raise Unreadable("Did you mean a power of ten, like 1e-10, or of e, like e^-10?")
    try:
        with decimal.localcontext(ARITHMETIC):
            plain = _DIGITS.sub(lambda found: _standard(found, expect_large), plain)
            return +_value(grammar.parse(plain, _HANDWRITTEN))
    except grammar.Misread as why:
        raise Unreadable(f"{why} {FORMS}") from None
    except ZeroDivisionError:
        raise Unreadable("It has a division by zero.") from None
    except decimal.Overflow:
        raise Unreadable("It is too large to work out.") from None
    except decimal.Underflow:
        raise Unreadable("It is too small to work out.") from None
    except decimal.InvalidOperation:
        raise Unreadable(
            "It has no value: look for 0/0, a root or logarithm of a negative number, or a "
            "huge exponent."
        ) from None


def _standard(number: re.Match[str], expect_large: bool) -> str:
    """As the grammar writes it."""
    power = int(re.sub(r"[\s()]", "", number["power"] or "0"))
    if abs(power) > ARITHMETIC.Emax:
        raise decimal.Overflow if power > 0 else decimal.Underflow
    return f" {_decimal(number['digits'], expect_large and not number['power']).scaleb(power)} "


def _decimal(digits: str, expect_large: bool) -> Decimal:
    for group, point in (",.", ".,"):
        grouped = re.fullmatch(rf"[1-9]\d{{0,2}}((?:[{group}]\d{{3}})+)([{point}]\d*)?", digits)
        if grouped and (grouped[2] or len(grouped[1]) > 4 or (expect_large and group == ",")):
            return Decimal(digits.replace(group, "").replace(point, "."))
    if len(re.findall("[.,]", digits)) > 1:
        raise Unreadable(f"{quoted(digits)} has more than one decimal mark. {FORMS}")
    return Decimal(digits.replace(",", "."))


def _divide(top: Decimal, bottom: Decimal) -> Decimal:
    if not bottom:
        raise ZeroDivisionError
    return top / bottom


_OPERATORS: dict[str, Callable[[Decimal, Decimal], Decimal]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": _divide, "^": operator.pow,
}  # fmt: skip


def _value(node: grammar.Node) -> Decimal:
    parts = [_value(part) for part in node.parts]
    match node.kind:
        case "number":
            return Decimal(node.text)
        case "name" if node.text in _CONSTANTS:
            return _CONSTANTS[node.text]
        case "minus":
            return parts[0].copy_negate()
        case "call" if node.text == "frac":
            return _divide(*parts)
        case "call" if len(parts) == 1:
            return _finite(_FUNCTIONS[node.text](parts[0]))
        case "chain" if node.operators[0] in _OPERATORS:
            value = parts[0]
            for sign, part in zip(node.operators, parts[1:], strict=True):
                value = _finite(_OPERATORS[sign](value, part))
            return value
    word = node.operators[0] if node.operators else node.text or node.kind
    raise grammar.Misread(f"{quoted(word)} is not expected there.", node.at)


def _finite(value: Decimal) -> Decimal:
    """Decimal lets 0⁻¹ and ln 0 pass as infinities."""
    if value.is_infinite():
        raise ZeroDivisionError
    return value
