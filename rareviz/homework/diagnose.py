"""`diagnose`: a lesson's verdict on the output of the student's own program."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rareviz import notation
from rareviz.arrays import Flags, Floats
from rareviz.engine.runs import FEWEST_SAMPLES
from rareviz.engine.samplers import Theory
from rareviz.engine.tally import Tally
from rareviz.engine.verdict import Estimate, judge
from rareviz.errors import InputError, quoted
from rareviz.homework.check import exact_for
from rareviz.parameters import Number
from rareviz.reading.cells import MOST_BYTES, check_size, open_sheet
from rareviz.reading.column_roles import Output, interpret, names_a_role
from rareviz.reading.columns import read_columns
from rareviz.results import Diagnosis, finite, log10_of

_LEVEL = Number("Level", None, -1e300, 1e300)
_MOST_ERRORS = 3.5


@dataclass(frozen=True)
class Examined:
    tally: Tally
    estimate: Estimate
    log_exact: float | None
    weighted: bool
    diagnosis: Diagnosis


def diagnose(
    file: str | os.PathLike[str],
    problem: str | None = None,
    *,
    columns: str | None = None,
    **parameters: object,
) -> Diagnosis:
    """Judge a file of estimator outputs; with a problem, also against its exact answer.

    `columns` names the columns in order, such as "log_weight,hit", where the headings do not.
    Raises InputError for a file that cannot be read whole.
    """
    return examine(read_file(file), problem, parameters, columns).diagnosis


def read_file(file: str | os.PathLike[str]) -> bytes:
    try:
        check_size(Path(file).stat().st_size)
        with open(file, "rb") as opened:
            return opened.read(MOST_BYTES + 1)  # a pipe has no size until it is read
    except InputError:
        raise
    except (OSError, TypeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is not a path"
        raise InputError(f"file: cannot read {quoted(file)}: {cause}.") from None


def examine(
    data: bytes, problem: str | None, parameters: Mapping[str, object], columns: str | None
) -> Examined:
    level, log_exact = None, None
    if problem is not None:
        model, log_exact = exact_for(problem, parameters)
        level = (
            getattr(model, "level", None)
            if problem.endswith(("tail", "sum", "portfolio", "recurrence"))
            else None
        )
    elif extra := parameters.keys() - {"level"}:
        raise InputError(
            f"{quoted(min(extra))} needs a problem to belong to; without one, only level can be given."
        )
    elif parameters:
        level = _LEVEL.read("level", parameters["level"])
    found, notes = read_columns(open_sheet(data), names_a_role)
    if found[0].values.size < FEWEST_SAMPLES:
        raise InputError(
            f"file: it has {found[0].values.size} rows of numbers, and at least "
            f"{FEWEST_SAMPLES} are needed."
        )
    output = interpret(found, level, columns)
    tally, estimate = _judged(output.log_weight, output.hit)
    agrees, findings = None, []
    if log_exact is not None:
        agrees = _agrees(estimate, log_exact)
        findings = _findings(output, estimate, log_exact)
    diagnosis = Diagnosis(
        samples=estimate.samples,
        log10_estimate=log10_of(estimate.log_value),
        relative_error=finite(estimate.relative_error),
        verdict=estimate.verdict,
        reasons=list(estimate.reasons),
        effective_samples=finite(estimate.effective_samples),
        pareto_k=finite(estimate.pareto_k),
        log10_exact=log10_of(log_exact),
        agrees=agrees,
        findings=findings,
        notes=output.notes + notes,
    )
    return Examined(tally, estimate, log_exact, output.weighted, diagnosis)


def _judged(log_weight: Floats, hit: Flags) -> tuple[Tally, Estimate]:
    tally = Tally.of(np.ascontiguousarray(log_weight), hit)
    counted = tally.hits < tally.samples or not tally.relative_variance
    return tally, judge(tally, Theory(can_miss=counted))


def _agrees(estimate: Estimate, log_exact: float) -> bool:
    """Within its error bar, and that bar narrow enough to mean something."""
    if estimate.log_value is None or estimate.relative_error is None:
        return False
    allowed = _MOST_ERRORS * min(estimate.relative_error, 0.3) + 1e-5
    return abs(estimate.log_value - log_exact) <= allowed


def _findings(output: Output, estimate: Estimate, log_exact: float) -> list[str]:
    exact, log_weight = notation.from_log(log_exact, 5), output.log_weight
    if estimate.log_value is None:
        return [f"No sample hit, so there is nothing to compare with the exact answer, {exact}."]
    log_total, log_count = float(np.logaddexp.reduce(log_weight)), math.log(log_weight.size)
    unequal = output.weighted and log_weight.min() < log_weight.max() - 0.1
    normalised = unequal and min(abs(log_total), abs(log_total - log_count)) < min(
        1e-5, 1 / log_weight.size
    )
    slips = []
    if normalised:
        slips.append(
            "The weights are self-normalised: they sum to 1, or average exactly 1. For a rare event "
            "their sum rests on a few misses and is very noisy. Use the raw likelihood ratios, "
            "and divide by n."
        )
    gap = estimate.log_value - log_exact
    if _agrees(estimate, log_exact):
        return [f"It agrees with the exact answer, {exact}, within its sampling error.", *slips]
    known = log_weight > -math.inf
    if _agrees(_judged(np.where(known, -log_weight, -math.inf), output.hit)[1], log_exact):
        slips.append(
            "The ratio is inverted: one over your weights agrees. The weight is original "
            "density ÷ sampling density."
        )
    elif gap > 0 and np.abs(log_weight[output.hit]).max() < 1e-9:
        slips.append("Every hit counts 1: the likelihood ratio seems to be left out.")
    elif gap > math.log(1.5) and estimate.hits == estimate.samples and not normalised:
        slips.append(
            "No sample counts 0, so the indicator seems to be forgotten. Without it the "
            "weights estimate 1."
        )
    elif not normalised and gap < -log_count / 2 and abs(gap + log_count) < log_count * 0.75:
        slips.append(
            "The values' sum is nearer the answer than their mean: they seem self-normalised, "
            "or divided by n already."
        )
    size = f"{notation.from_log(abs(gap))} times too {'high' if gap > 0 else 'low'}"
    return [f"It does not agree with the exact answer, {exact}: it is {size}.", *slips]
