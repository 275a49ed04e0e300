"""`check`: is this the answer to that problem, and if not, why?"""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from rareviz import notation
from rareviz.errors import InputError, quoted
from rareviz.homework import marking
from rareviz.homework.reference import Reference, reference_for
from rareviz.homework.slips import slips_for
from rareviz.problems import problem_named
from rareviz.problems.base import Problem
from rareviz.problems.efficiency import efficiency, log_crude_variance
from rareviz.reading import expressions
from rareviz.results import Mark
from rareviz.settings import SAMPLES, check_names

_MOST_ERRORS = 3  # standard errors that a simulated answer may be off
_WIDEST = 0.3  # relative error beyond which agreement would mean nothing


def check(
    problem: str,
    answer: str | float,
    *,
    standard_error: str | float | None = None,
    samples: int | str | None = None,
    method: str | None = None,
    **parameters: object,
) -> Mark:
    """Mark an answer to within 1%, or a simulated one by its sampling error.

    That error is `standard_error`, or follows "±" in the answer, or is the one that `samples` of
    the `method` would have. Where no exact answer is known, a precise run stands in for it. Raises
    InputError for a refused problem, or if that run falls short; an answer is never refused.
    """
    return check_answer(problem, parameters, answer, standard_error, samples, method)


def _posed(problem: str, parameters: Mapping[str, object]) -> Problem:
    kind = problem_named(problem)
    check_names(kind, parameters, None)
    return kind.of(**parameters)


def exact_for(problem: str, parameters: Mapping[str, object]) -> tuple[Problem, float]:
    model = _posed(problem, parameters)
    log_exact = model.log_exact()
    if log_exact is None:
        raise InputError(
            f"problem: no exact answer is known for {problem} with these parameters, so nothing "
            "can be checked."
        )
    return model, log_exact


def check_answer(
    problem: str,
    parameters: Mapping[str, object],
    answer: object,
    standard_error: object,
    samples: object,
    method: object,
) -> Mark:
    model = _posed(problem, parameters)
    count = None if samples is None else SAMPLES.read("samples", samples)
    chosen = None if method is None else model.method_named(method).name
    reference, whole = reference_for(model), str(answer)[: 2 * expressions.LONGEST]
    mark = _mark(model, reference, whole, standard_error, count, chosen, parameters)
    note = "" if mark.status == "unreadable" else reference.note
    return replace(mark, feedback=f"{mark.feedback} {note}".strip(), question=model.question())


def _mark(
    model: Problem,
    reference: Reference,
    whole: str,
    standard_error: object,
    count: int | None,
    chosen: str | None,
    parameters: Mapping[str, object],
) -> Mark:
    log_exact = reference.log_size
    text, *error_text = re.split(r"±|\+/?-|\\pm", whole, maxsplit=1)
    if log_exact == -math.inf:
        return _against_zero(text)
    if not error_text and standard_error is None and count is None:
        tolerance = marking.TOLERANCE + math.ceil(1000 * _MOST_ERRORS * reference.error) / 1000
        return marking.mark(
            text, reference.value, slips_for(model), tolerance, model.is_probability
        )
    try:
        if factored := re.fullmatch(
            r"\s*\((.*?)(?:±|\+/?-|\\pm)(.*?)\)(.+)", whole
        ):  # (4.5 ± 0.1)e-5
            text, error_text = factored[1] + factored[3], [factored[2] + factored[3]]
        value = expressions.read(text)
        log_error = _log_error(error_text[0], value) if error_text else None
    except expressions.Unreadable as why:
        return marking.unreadable(text, why)
    source = "your standard error"
    if standard_error is not None:
        try:
            log_error = _log_error(str(standard_error), value)
        except expressions.Unreadable as why:
            raise InputError(
                f"standard_error: {quoted(standard_error)} is not a positive number. {why}"
            ) from None
    if log_error is None:
        chosen = chosen or _likely_method(model, value, count or 1)
        log_error = (
            log_exact
            + (_log_variance(model, chosen, parameters, log_exact) - math.log(count or 1)) / 2
        )
        source = (
            f"the standard error of {notation.count(count or 1)} samples with the method {chosen}"
        )
    return _by_sampling_error(
        model, value, reference, math.exp(min(log_error - log_exact, 600)), source
    )


def _against_zero(text: str) -> Mark:
    """No relative tolerance or error has a meaning here."""
    try:
        value = expressions.read(text)
    except expressions.Unreadable as why:
        return marking.unreadable(text, why)
    if value:
        return Mark("wrong", marking.echo(value), "The answer is exactly 0.")
    return Mark("right", marking.echo(value), "Right.")


def _log_error(text: str, value: Decimal) -> float:
    error = expressions.read(text)
    if error <= 0:
        raise expressions.Unreadable("A standard error is above 0.")
    return expressions.log_of(error) + (expressions.log_of(value) if "%" in text else 0.0)


def _likely_method(problem: Problem, value: Decimal, samples: int) -> str:
    """A crude estimate is a whole number of hits ÷ samples."""
    hits = float(value) * samples
    counted = problem.is_probability and 1 <= hits <= samples and abs(hits - round(hits)) < 1e-6
    return "crude" if counted else problem.recommended()


def _log_variance(
    problem: Problem, method: str, tuning: Mapping[str, Any], log_exact: float
) -> float:
    if method == "crude" and problem.is_probability:
        return log_crude_variance(log_exact)
    found = problem.sampler(method, 0, SAMPLES.default, **tuning).theory.log_variance
    found = efficiency(problem, method).log_variance if found is None else found
    if not found < math.inf:
        raise InputError(
            f"samples: {method} has no known, finite variance here; give your standard error instead."
        )
    return found


def _by_sampling_error(
    problem: Problem, value: Decimal, reference: Reference, error: float, source: str
) -> Mark:
    """`error` is relative to the exact answer."""
    shown = f"{source}, {notation.percent(error)} of the answer"
    allowed = _MOST_ERRORS * math.hypot(min(error, _WIDEST), reference.error) + _rounding(value)
    exact, same_sign = reference.value, value > 0 if reference.sign > 0 else value < 0
    if same_sign and error > _WIDEST and not marking.near(value, exact, marking.TOLERANCE):
        return Mark(
            "wrong",
            marking.echo(value),
            f"With {shown}, almost any number would fit, so this cannot be confirmed. Use more "
            "samples or a better method.",
        )
    if same_sign and marking.near(value, exact, allowed):
        return Mark(
            "right", marking.echo(value), f"Right: it is within {_MOST_ERRORS} times {shown}."
        )
    why = marking.explain(
        value, exact, slips_for(problem), min(allowed, 0.1), problem.is_probability
    )
    why = "Look for a bias, or an error bar that is too short." if why.startswith("Close") else why
    return Mark(
        "wrong", marking.echo(value), f"It is off by more than {_MOST_ERRORS} times {shown}. {why}"
    )


def _rounding(value: Decimal) -> float:
    """Half a unit in the last digit typed, as a share of the value; at most the usual tolerance."""
    digits = int("".join(map(str, value.as_tuple().digits))[:15])
    return min(0.5 / max(digits, 1), marking.TOLERANCE) + 1e-5
