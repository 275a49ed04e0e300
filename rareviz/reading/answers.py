"""A typed answer: a number, perhaps with its error or as an interval, or else infinity."""

import decimal
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from scipy.special import ndtri

from rareviz.reading import expressions, pasted
from rareviz.reading.expressions import Unreadable, brief

Z95 = 1.959964
_DIGITS = r"\d*[.,]?\d+"
_POWER = r"(?: ?[ed] ?[-+]?\d+| ?[*x×·⋅] ?10 ?(?:\^|\*\*)? ?[({]?[-+]?\d+[)}]?)"
_NUMBER = rf"{_DIGITS}{_POWER}?"
_SCALE = rf"(?P<scale>{_POWER}| ?%)?"
_STANDARD_ERROR = (
    r"(?:(?:one|(?<![\d.,-])1) ?)?"
    r"(?:(?<![a-z])s\.?e\.?m?|(?:standard|std\.?)[ _]?err(?:or)?)(?![a-z])"
)
_INTERVAL = r"(?:\bc\.?i\b\.?|(?:confidence )?interval|half[- ]width|confidence)"
_LEVEL = r"(?<![\d.,])(?P<level>[5-9]\d(?:\.\d+)?) ?%"
_INFINITY = r"\+?(?:inf|infty|infinity|infinite|∞)"


@dataclass(frozen=True)
class Answer:
    value: Decimal
    error: Decimal | None = None  # one standard error
    # "±" is an error that does not say which kind it is.
    form: Literal["number", "±", "standard error", "half-width", "interval"] = "number"
    notes: tuple[str, ...] = ()  # how it was read, where there was a choice
    ends: tuple[Decimal, Decimal] | None = None  # of a confidence interval


def read(text: str, expect_large: bool = False) -> Answer:
    """Raises Unreadable."""
    expressions.check_length(text)
    plain = pasted.tidied(text)
    if re.fullmatch(_INFINITY, pasted.without_label(plain)):
        return Answer(Decimal("Infinity"))
    reader = _Reader(expect_large)
    try:
        with decimal.localcontext(expressions.ARITHMETIC):
            found = reader.answer(plain)
    except decimal.DecimalException:
        raise Unreadable("It is too large or too small to work out.") from None
    return replace(found, notes=(*found.notes, *dict.fromkeys(reader.notes)))


def _scaled(text: str, scale: str | None) -> str:
    return f"({text})*(1{scale})" if scale else text


class _Reader:
    def __init__(self, expect_large: bool) -> None:
        self._expect_large = expect_large
        self.notes: list[str] = []
        self._level: float | None = None  # of confidence, in percent, if the text states one
        self._says_standard_error = False

    def _number(self, text: str) -> Decimal:
        value, notes = expressions.evaluate(text, self._expect_large)
        self.notes += notes
        return value

    def answer(self, text: str) -> Answer:
        text = pasted.without_label(self._without_kind(text))
        text = re.sub(r"(?<=\d) (?=\d{1,3}\(\d+\))", "", re.sub(r"(?<=\d) (?=\d{3} )", "", text))
        if share := re.fullmatch(rf"({_NUMBER} ?%?) \(({_NUMBER} ?%)\)", text):  # 2.9e-7 (2%)
            text = f"{share[1]} ± {share[2]}"
        text = re.sub(r"(?<=[^(\[]) ?[(\[] ?±(.*)[)\]]$", r" ±\1", text)  # 2.9e-7 (± 4e-9)
        return (
            self._plus_minus(text)
            or self._in_brackets(text)
            or self._interval(text)
            or self._bare(text)
        )

    def _without_kind(self, text: str) -> str:
        """Note the words that say which kind of error it is, and leave the numbers."""
        stated = (
            rf"{_LEVEL} ?{_INTERVAL}(?: half[- ]width)?",
            rf"{_INTERVAL} ?\(?{_LEVEL}(?:(?<=%)\)(?= ?[:=\[(]))?(?! ?(?:to|-|,))",
            *[rf"(?:(?<=\()|(?<=\bat )){_LEVEL}(?=\)?$)"] * bool(re.search("[±,;]| to ", text)),
            rf"^{_LEVEL}(?= ?[:\[])",
            _INTERVAL,
        )
        for pattern in stated:
            if found := re.search(pattern, text):
                self._level = float(found.groupdict().get("level") or 95)
                text = f"{text[: found.start()]} {text[found.end() :].lstrip(' :=')}"
                break
        if re.search(rf"[(±] ?[2-9] ?{_STANDARD_ERROR}", text):
            raise Unreadable("Give one standard error, or a half-width followed by (95%).")
        if found := re.search(_STANDARD_ERROR, text):
            before, after = text[: found.start()], text[found.end() :].lstrip(" :=")
            before = re.sub(r"[,;]? ?(?:with (?:an? )?)?$", "", before)
            self._says_standard_error, after = True, after.removeprefix("of ")
            text = f"{before} {'±' * ('±' not in text and bool(after.strip(')')))}{after}"
        return re.sub(r"(?: at|,)? ?(?:\( *\))? *$", "", text).strip()

    def _with_error(self, value: Decimal, error: Decimal) -> Answer:
        if error <= 0:
            raise Unreadable("A standard error is above 0.")
        if self._level and self._says_standard_error:
            raise Unreadable("Give a standard error or a confidence interval, but not both.")
        if self._level:
            width = f"{self._level:g}% half-width of {brief(error)}"
            note = f"It was read as {brief(value)} with a {width}."
            return Answer(value, error / self._z, "half-width", (note,))
        note = f"It was read as {brief(value)} with a standard error of {brief(error)}"
        if self._says_standard_error:
            return Answer(value, error, "standard error", (f"{note}.",))
        return Answer(value, error, "±", (f"{note}, not a 95% half-width.",))

    @property
    def _z(self) -> Decimal:
        return Decimal(float(ndtri(0.5 + (self._level or 95) / 200)))

    def _plus_minus(self, text: str) -> Answer | None:
        if "±" not in text:
            return None
        if shared := re.fullmatch(r"[(\[]([^()]*)±([^()]*)[)\]](.*)", text):  # (4.5 ± 0.1)e-5
            first, second, scale = (part.strip() for part in shared.groups())
            if scale:
                factor = self._number(f"1{scale}")
                value = self._number(first) * factor
                size = abs(value) if "%" in second else factor
                return self._with_error(value, self._number(second) * size)
        else:
            first, second = (part.strip() for part in text.split("±", 1))
        if widened := re.fullmatch(r"1\.96 ?[*x×·] ?(?!10 ?(?:\^|\*\*|-))(.+)", second):
            self._level, self._says_standard_error, second = None, True, widened[1]
        value, error = self._number(first + self._shared(first, second)), self._number(second)
        if "%" in second and "%" in first:
            self.notes.append("The error was read in percentage points.")
        elif "%" in second:
            error *= abs(value)
        return self._with_error(value, error)

    def _shared(self, first: str, second: str) -> str:
        """In 2.87 ± 0.02e-7 the power belongs to both numbers; in 1.5 ± 2e-3 it does not."""
        trailing = re.fullmatch(rf"({_DIGITS})({_POWER}| ?pp[mb])", second)
        if not trailing or not re.fullmatch(rf"-?{_DIGITS}", first):
            return ""
        digits, scale = trailing.groups()
        if "pp" in scale and self._number(digits) < abs(self._number(first)):
            return scale
        if re.match("0[.,]", digits) and re.fullmatch(r"-?[1-9]\d*[.,]\d+", first):
            return scale
        # Nobody gives an error a thousand times finer than the estimate's last digit.
        last_digit = Decimal(1).scaleb(-len(re.split("[.,]", first + ".")[1]))
        if (
            self._number(digits) < abs(self._number(first))
            and 0 < self._number(second) < last_digit / 1000
        ):
            raise Unreadable(
                "Does the power of ten belong to both numbers? Write (2.87 ± 0.02)e-7 if it does, "
                "or give the estimate more digits."
            )
        return ""

    def _in_brackets(self, text: str) -> Answer | None:
        """2.87(2)e-7 gives the error in units of the last digit, and 0.108 (0.003) in full."""
        found = re.fullmatch(
            rf"(?P<digits>-?{_DIGITS})(?P<power>{_POWER})? ?\((?P<error>{_NUMBER})\){_SCALE}", text
        )
        if not found:
            return None
        digits, scale = found["digits"], found["power"] or found["scale"] or ""
        whole = digits.lstrip("-").isdigit() and not scale
        if (found["power"] and found["scale"]) or whole:
            return None
        value = self._number(digits + scale)
        if found["error"].isdigit():
            places = len(re.split("[.,]", digits + ".")[1])
            error = self._number(f"1{scale}") * Decimal(found["error"]).scaleb(-places)
        else:
            error = self._number(_scaled(found["error"], found["scale"]))
            if not scale and not abs(value) / 10_000 < error < abs(value) / 2:
                return None
        self._says_standard_error = not self._level
        self.notes.append("If a product was meant, write * before the bracket.")
        return self._with_error(value, error)

    def _ends(self, text: str) -> list[str]:
        parting, scale = [" to ", r"\.\."], None
        parting += [" and "] * text.startswith("between ")
        parting += [r"(?<=[\d%]) ?- ?(?=\d)"] * bool(self._level)
        text = re.sub(r"^(?:between|from) ", "", text)
        text = re.sub(r"^\((\[[^][]*\])\)$", r"\1", text)  # what is left of array([low, high])
        inner = re.fullmatch(rf"(?:c(?=\())?[(\[{{](?P<inside>.*?)[)\]}}]{_SCALE}", text)
        if inner and min(pasted.depths(inner["inside"]), default=0) >= 0:
            square, text, scale = text[0] == "[", inner["inside"].strip(), inner["scale"]
            if square and re.fullmatch(r"\d+,\d+", text):
                raise Unreadable("Is that one number or an interval? Put a space after the comma.")
            parting += [";", ", "] + [","] * (not re.fullmatch(rf"[^.e]*{_POWER}?", text))
            parting += [r"(?<=\d) (?=-?\d+\.)"] * square  # as NumPy and MATLAB print
        elif self._level:
            parting += [";", ", "]
        for pattern in parting:
            if len(ends := pasted.split_outside_brackets(pattern, text)) == 2:
                return [_scaled(end, scale) for end in ends]
        return []

    def _interval(self, text: str) -> Answer | None:
        ends, estimate = self._ends(text), None
        led = re.fullmatch(rf"(-?{_NUMBER}%?)(?:[,;]? ?(?=[(\[])|[,;]? +)([(\[\d].*)", text)
        if led and (self._level or led[2][0] in "([") and (after := self._ends(led[2])):
            ends, estimate = after, self._number(led[1])
        if not ends:
            return None
        low, high = map(self._number, ends)
        if not low < high or not low <= (low if estimate is None else estimate) <= high:
            raise Unreadable(
                "An interval runs from its lower end to its upper end, around the estimate. For an "
                "estimate and its error, write ± between them."
            )
        if ends[0].isdigit() and high == high.to_integral_value() and high > 100 * low > 0:
            raise Unreadable("That could be odds or an interval. Write a chance as 1 in 1000.")
        note = (
            f"It was read as a {self._level or 95:g}% interval from {brief(low)} to {brief(high)}."
        )
        value = (low + high) / 2 if estimate is None else estimate
        return Answer(value, (high - low) / 2 / self._z, "interval", (note,), (low, high))

    def _bare(self, text: str) -> Answer:
        if dashed := re.fullmatch(rf"({_NUMBER}) ?- ?({_NUMBER})", text):
            low, high = map(self._number, dashed.groups())
            if low > 1 and re.fullmatch(_DIGITS, dashed[1]):  # 2.8-2.9e-7 may share its power
                high = self._number(re.sub(rf"{_POWER}$", "", dashed[2]))
            if low < high < 2 * low and not re.fullmatch(_NUMBER, text):
                raise Unreadable(
                    "That could be a difference or an interval. Write an interval as [low, high], "
                    "or work the difference out."
                )
        return Answer(self._number(text))
