"""From a tally to an estimate, an error bar and a verdict.

The verdict uses the sample and what theory says of the method. It never sees the exact answer.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from rareviz import notation
from rareviz.engine import diagnostics, moments
from rareviz.engine.samplers import Theory
from rareviz.engine.tally import Tally

Verdict = Literal["ok", "doubtful", "failed"]
Z95 = 1.959963984540054

_HOPELESS_SAMPLES, _ENOUGH_SAMPLES = 10, 60  # effective ones, as counted by the contributions
_ENOUGH_SWEEPS = 400  # effective ones, as counted by autocorrelation
_MOST_UNSEEN = 0.05  # of the answer; less than this just widens the error bar
_MODEST = 10  # times the mean contribution
_GOOD_R_HAT, _HOPELESS_R_HAT = 1.01, 1.1
_NEAR_ZERO = (
    "Positive and negative contributions nearly cancel, so the answer cannot be told from 0 with "
    "confidence. Read the interval, and not the relative error."
)


@dataclass(frozen=True)
class Estimate:
    samples: int
    hits: int
    log_value: float | None  # None without hits
    relative_error: float | None  # standard error ÷ estimate; None where it is unknown
    verdict: Verdict
    reasons: tuple[str, ...]
    effective_samples: float | None = None
    pareto_k: float | None = None
    r_hat: float | None = None
    log_upper_bound: float | None = None  # at 95% confidence, where there were no hits
    variance_is_vouched_for: bool = False  # theory says that it is finite, so k̂ plays no part
    sign: int = 1  # `log_value` is of the magnitude
    has_negatives: bool = False  # among the contributions

    def errors_from(self, log_value: float, sign: int = 1) -> float | None:
        """(estimate − value) ÷ standard error."""
        if self.log_value is None or not self.relative_error:
            return None
        log_ratio = min(log_value - self.log_value, 300)
        gap = -math.expm1(log_ratio) if sign == self.sign else 1 + math.exp(log_ratio)
        return self.sign * gap / self.relative_error


@dataclass(frozen=True)
class Mixing:
    """How well the chains explored one statistic."""

    name: str
    r_hat: float
    effective_samples: float
    mean: float
    standard_error: float


@dataclass
class _Findings:
    theory: Theory
    faults: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def conclude(self, all_well: str) -> tuple[Verdict, tuple[str, ...]]:
        faults, doubts = (*self.theory.faults, *self.faults), (*self.theory.doubts, *self.doubts)
        verdict: Verdict = "failed" if faults else "doubtful" if doubts else "ok"
        return verdict, ((faults + doubts) or (all_well,)) + self.theory.notes


def judge(tally: Tally, theory: Theory, rehearsed: float | None = None) -> Estimate:
    """The estimate from independent samples. `rehearsed` is a longer run's relative variance."""
    found, samples = _Findings(theory), tally.samples
    if tally.hits and not math.isfinite(tally.log_mean):
        found.faults.append("A weight left the range of floating point. Try less extreme settings.")
        return Estimate(samples, tally.hits, None, None, *found.conclude(""))
    if not tally.hits:
        return _without_hits(samples, found)
    k = diagnostics.pareto_k(tally.largest, samples, tally.hits)
    _check_weights(tally, k, found)
    signs, rows = tally.net
    log_mean, sign = float(moments.log_mean(rows[-1])), int(signs[-1])
    if samples == 1 or log_mean == -math.inf:
        found.doubts += [_NEAR_ZERO] * (samples > 1)
        known = log_mean if samples == 1 else None
        return Estimate(samples, tally.hits, known, None, *found.conclude(""), 1, sign=sign)
    variance = float(moments.relative_variance(rows[-1]))
    if log_mean < tally.log_mean - 1e-9 and variance > samples / 4**2:
        found.doubts.append(_NEAR_ZERO)
    elif log_mean < tally.log_mean - 1e-9 and samples < _ENOUGH_SAMPLES * variance:
        found.doubts.append(
            "Positive and negative contributions partly cancel, which leaves too few samples for "
            "a reliable error bar."
        )
    _check_second_opinion(tally, found)
    if theory.log_variance is None and theory.can_miss:
        # Few misses among equal weights: the sample variance is a count too small to rely on.
        variance = max(variance, (min(samples - tally.hits, 30) + 2) / samples)
    elif theory.log_variance is not None and theory.log_variance < math.inf:
        variance = _check_against_theory(tally, theory.log_variance, found)
    if rehearsed is not None and rehearsed > variance:
        _check_rehearsal(samples, rehearsed, found)
        variance = variance if theory.bounded else rehearsed
    verdict, reasons = found.conclude(
        f"The effective sample size is about {_rounded(tally.effective_samples)}, which is enough "
        "for an error bar, and no check found a fault."
    )
    error = _with_allowances(math.sqrt(variance / samples), tally, theory)
    finite = theory.bounded or theory.log_variance not in (None, math.inf)
    return Estimate(
        samples, tally.hits, log_mean, error, verdict, reasons, tally.effective_samples, k,
        variance_is_vouched_for=finite, sign=sign, has_negatives=rows is not tally.running,
    )  # fmt: skip


def judge_chains(
    tally: Tally, theory: Theory, mixing: list[Mixing], relative_error: float | None
) -> Estimate:
    """The estimate from chains whose terms average to 1 / answer."""
    if any(statistic.r_hat > _HOPELESS_R_HAT for statistic in mixing):
        theory = replace(theory, unseen=None)  # it is reckoned for chains that agree
    found, samples = _Findings(theory), tally.samples
    if not tally.hits:
        found.faults.append("Every contribution was 0, so there is no estimate. Run more sweeps.")
        return Estimate(samples, 0, None, None, *found.conclude(""))
    k = diagnostics.pareto_k(tally.largest, samples, tally.hits)
    _check_weights(tally, k, found)
    _check_mixing(mixing, found)
    if (
        theory.log_largest is not None
        and math.log(samples / _HOPELESS_SAMPLES) + tally.log_mean < theory.log_largest
    ):
        found.doubts.append(
            "The chains hardly ever visit the smaller event that they are compared with, so the "
            "contributions that matter are missing."
        )
    effective = None
    if relative_error is not None:
        effective = tally.relative_variance / relative_error**2
        relative_error = _with_allowances(relative_error, tally, theory)
    elif theory.log_variance == -math.inf:
        relative_error = _with_allowances(0.0, tally, theory)
    elif mixing:
        found.doubts.append("Every sweep made the same contribution, so the error is unknown.")
    worst = max((statistic.r_hat for statistic in mixing), default=None)
    verdict, reasons = found.conclude(
        f"The chains agree (R̂ = {worst or 1:.3f}), and the error bar allows for autocorrelation."
    )
    return Estimate(
        samples, tally.hits, -tally.log_mean, relative_error, verdict, reasons, effective, k, worst
    )


def barely_enough(tally: Tally) -> bool:
    """Such a run may have enough effective samples only by luck, and then it is too high."""
    return _ENOUGH_SAMPLES <= tally.effective_samples < 1.4 * _ENOUGH_SAMPLES


def _check_rehearsal(samples: int, rehearsed: float, found: _Findings) -> None:
    needed = _ENOUGH_SAMPLES * (1 + rehearsed)
    if samples < needed and not (found.faults or found.doubts):
        sign = (
            "shows that this run reached enough effective samples only by luck"
            if found.theory.bounded
            else "met large contributions that this run has not"
        )
        found.doubts.append(
            f"A longer trial {sign}. It needs at least {notation.number(needed, 2)} samples."
        )


def _rounded(effective: float) -> str:
    return notation.number(effective, 2) if effective >= 10 else f"{effective:.0f}"


def _with_allowances(error: float, tally: Tally, theory: Theory) -> float:
    rounding = 1e-14 * (10 + abs(tally.log_mean))
    return math.hypot(error, rounding, theory.unseen(tally.samples) if theory.unseen else 0.0)


def _without_hits(samples: int, found: _Findings) -> Estimate:
    log_chance = math.log(-math.expm1(math.log(0.05) / samples))  # about 3 / samples
    reason, log_bound = f"None of the {notation.count(samples)} samples hit the event. ", None
    if found.theory.log_largest is None:
        reason += (
            f"With 95% confidence the sampling law's chance of a hit is below "
            f"{notation.from_log(log_chance, 2)}; that does not make the answer 0."
        )
    else:
        log_bound = min(log_chance + found.theory.log_largest, 0.0)
        reason += f"With 95% confidence the answer is below {notation.from_log(log_bound, 2)}."
    found.faults.append(reason)
    return Estimate(samples, 0, None, None, *found.conclude(""), log_upper_bound=log_bound)


def _check_weights(tally: Tally, k: float | None, found: _Findings) -> None:
    effective = tally.effective_samples
    theory = found.theory
    vouched_for = theory.bounded or theory.log_variance is not None
    if effective < _ENOUGH_SAMPLES * (1 if vouched_for else 1.5):
        few = (
            f"Only {notation.count(tally.hits)} of the samples hit the event"
            if effective > 0.9 * tally.hits
            else f"A few samples make up most of the estimate (effective sample size "
            f"{_rounded(effective)})"
        )
        serious = effective < _HOPELESS_SAMPLES
        (found.faults if serious else found.doubts).append(f"{few}: too few for an error bar.")
    if theory.unseen and (unseen := theory.unseen(tally.samples)) > _MOST_UNSEEN:
        found.doubts.append(
            f"Roughly {min(unseen, 1):.0%} of the answer lies in samples too rare for a "
            "run of this length to have met."
        )
    if k is None or vouched_for:
        return
    if theory.unseen and tally.largest[-1] - tally.log_mean < math.log(_MODEST):
        return  # the tail is heavy but still slight, and the bar allows for the rest of it
    if k > diagnostics.pareto_k_limit(tally.samples) and not theory.defensive:
        found.doubts.append(
            f"The contributions have a heavy tail (Pareto k̂ = {k:.2f}): larger ones are likely "
            "still to come, and the variance may be infinite."
        )
    elif k > 0.4 and tally.share_of_variance_in_largest > 0.1:
        found.doubts.append(
            f"One sample makes {tally.share_of_variance_in_largest:.0%} of the variance "
            f"(Pareto k̂ = {k:.2f}), so the error bar has not settled."
        )


def _check_second_opinion(tally: Tally, found: _Findings) -> None:
    if found.theory.second_opinion is None:
        return
    log_other, other_error = found.theory.second_opinion
    error = math.hypot(other_error, math.sqrt(tally.relative_variance / tally.samples))
    if log_other - tally.log_mean > 3.5 * error + 0.02:
        found.doubts.append(
            f"A separate search found {notation.from_log(log_other - tally.log_mean, 2)} times as "
            "much, which is further off than chance allows."
        )


def _check_against_theory(tally: Tally, log_variance: float, found: _Findings) -> float:
    """Compare the sample's variance with theory's, and return the one for the error bar."""
    seen, expected = tally.relative_variance, math.exp(min(log_variance, 700))
    if tally.samples < _ENOUGH_SAMPLES * (1 + expected):
        needed = math.log(_ENOUGH_SAMPLES) + max(log_variance, math.log1p(expected))
        if not found.faults or log_variance > 0:
            found.doubts.append(
                f"By theory this tuning needs at least {notation.from_log(needed, 2)} samples "
                "before its error bar means anything."
            )
    elif expected * tally.samples < 30:  # nearly constant: theory knows better than the sample
        return max(seen, expected)
    elif seen < 0.7 * expected:
        found.doubts.append(
            f"The sample shows only {notation.percent(seen / expected)} of the variance that "
            "theory predicts. The rare large weights have not come yet, so the error bar is too short."
        )
    return seen


def _check_mixing(mixing: list[Mixing], found: _Findings) -> None:
    if not mixing:
        found.faults.append("The chains are too short, or never moved: their error is unknown.")
        return
    worst = max(mixing, key=lambda statistic: statistic.r_hat)
    if worst.r_hat > _GOOD_R_HAT:
        size = f"R̂ = {worst.r_hat:.3f}" if worst.r_hat < 100 else "each is stuck at its own value"
        (found.faults if worst.r_hat > _HOPELESS_R_HAT else found.doubts).append(
            f"The chains disagree about the {worst.name} ({size}): they have not explored the "
            "same law, however calm each looks."
        )
    slowest = min(mixing, key=lambda statistic: statistic.effective_samples)
    if slowest.effective_samples < _ENOUGH_SWEEPS:
        found.doubts.append(
            f"For the {slowest.name}, the sweeps are worth only "
            f"{_rounded(slowest.effective_samples)} independent ones; {_ENOUGH_SWEEPS} are needed."
        )
