"""Reading a number as people type it, with a small grammar. Nothing typed is ever executed.

    sum     = product {("+" | "-") product}
    product = signed {["*" | "/"] signed}
    signed  = {"+" | "-"} power
    power   = atom ["^" signed] ["%"]
    atom    = number | constant | function atom | "frac" atom atom | "(" sum ")"

Values are Decimals, whose exponents reach far beyond a float's.
"""

import decimal
import math
import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

from rareviz import notation
from rareviz.errors import quoted
from rareviz.laws.special import normal_log_tail

LONGEST = 200
_DEEPEST = 25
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
]
_TOKEN = re.compile(
    r"\s*(?:(?P<digits>\d[\d.,]*|[.,]\d+)(?:\s*[ed]\s*(?P<power>[+-]?\s*\d+|\([+-]?\d+\)))?"
    r"|(?P<word>log10|[a-z]+|[-+*/^()%]))",
    re.ASCII,
)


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
            return +_Parser(_tokens(plain.strip(), expect_large)).whole()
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


def _tokens(text: str, expect_large: bool) -> list[str | Decimal]:
    tokens: list[str | Decimal] = []
    position = 0
    while position < len(text):
        found = _TOKEN.match(text, position)
        if not found:
            raise Unreadable(f"{quoted(text[position:].strip()[:1])} has no meaning here. {FORMS}")
        position = found.end()
        if found["word"]:
            tokens.append(found["word"])
            continue
        power = int(re.sub(r"[\s()]", "", found["power"] or "0"))
        if abs(power) > ARITHMETIC.Emax:
            raise decimal.Overflow if power > 0 else decimal.Underflow
        tokens.append(_decimal(found["digits"], expect_large and not found["power"]).scaleb(power))
    return tokens


def _decimal(digits: str, expect_large: bool) -> Decimal:
    for group, point in (",.", ".,"):
        grouped = re.fullmatch(rf"[1-9]\d{{0,2}}((?:[{group}]\d{{3}})+)([{point}]\d*)?", digits)
        if grouped and (grouped[2] or len(grouped[1]) > 4 or (expect_large and group == ",")):
            return Decimal(digits.replace(group, "").replace(point, "."))
    if len(re.findall("[.,]", digits)) > 1:
        raise Unreadable(f"{quoted(digits)} has more than one decimal mark. {FORMS}")
    return Decimal(digits.replace(",", "."))


class _Parser:
    def __init__(self, tokens: list[str | Decimal]) -> None:
        self._left, self._depth = tokens[::-1], 0

    def _take(self, *wanted: str) -> str | None:
        if self._left and isinstance(self._left[-1], str) and self._left[-1] in wanted:
            return str(self._left.pop())
        return None

    def _stuck(self) -> Unreadable:
        where = (
            f"{quoted(self._left[-1])} is not expected there."
            if self._left
            else "It ends too soon."
        )
        return Unreadable(f"{where} {FORMS}")

    def whole(self) -> Decimal:
        value = self._sum()
        if self._left:
            raise self._stuck()
        return value

    def _sum(self) -> Decimal:
        value = self._product()
        while sign := self._take("+", "-"):
            value = value + self._product() if sign == "+" else value - self._product()
        return value

    def _product(self) -> Decimal:
        value = self._signed()
        while True:
            if self._take("/"):
                divisor = self._signed()
                if not divisor:
                    raise ZeroDivisionError
                value /= divisor
            elif self._take("*") or (
                self._left and self._left[-1] in ("(", "frac", *_FUNCTIONS, *_CONSTANTS)
            ):
                value *= self._signed()
            else:
                return value

    def _signed(self) -> Decimal:
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign == "-"
        value = self._atom()
        if self._take("^"):
            value = _finite(value ** self._deeper(self._signed))
        if self._take("%"):
            value /= 100
        return value.copy_negate() if negative else value

    def _deeper(self, rule: Callable[[], Decimal]) -> Decimal:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise Unreadable("It is nested too deeply.")
        value = rule()
        self._depth -= 1
        return value

    def _atom(self) -> Decimal:
        if self._left and isinstance(self._left[-1], Decimal):
            return Decimal(self._left.pop())
        if name := self._take(*_CONSTANTS):
            return _CONSTANTS[name]
        if name := self._take(*_FUNCTIONS):
            return _finite(_FUNCTIONS[name](self._deeper(self._atom)))
        if self._take("frac"):
            return self._deeper(self._atom) / self._deeper(self._atom)
        if not self._take("("):
            raise self._stuck()
        value = self._deeper(self._sum)
        if not self._take(")"):
            raise self._stuck()
        return value


def _finite(value: Decimal) -> Decimal:
    """Decimal lets 0⁻¹ and ln 0 pass as infinities."""
    if value.is_infinite():
        raise ZeroDivisionError
    return value
