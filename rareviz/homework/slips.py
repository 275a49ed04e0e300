"""The classic mistakes on each problem, and the numbers that they lead to."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from scipy.special import log_ndtr

from rareviz.errors import InputError
from rareviz.homework.marking import Slip
from rareviz.homework.reference import reference_for
from rareviz.laws.base import Law
from rareviz.laws.light import Exponential, Gamma, Normal
from rareviz.laws.untilted import Lognormal
from rareviz.problems.base import Problem
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.problems.formula import Formula
from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.problems.long_horizon import LongHorizon
from rareviz.problems.markov_additive import MarkovAdditive
from rareviz.problems.portfolio import Portfolio
from rareviz.problems.random_sum import RandomSum
from rareviz.problems.ruin import Ruin
from rareviz.problems.sum_tail import SumTail
from rareviz.problems.tail import Tail
from rareviz.problems.two_sided import TwoSided
from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.reading.expressions import from_log

MEAN_FOR_RATE = "The mean was used as the rate. An exponential with mean μ has rate 1/μ."
VARIANCE_FOR_SD = (
    "The variance was used in place of the standard deviation, or the other way round."
)
TRIVIAL_ROOT = (
    "That comes from the trivial root θ = 0, which every ψ has. The positive root is wanted."
)
BOTH_TAILS = "Both tails were counted. The event is the upper tail alone, so halve it."
_REACHED = (
    "This is the chance of reaching the level (≥), but the event is exceeding it (>): a value "
    "equal to the level does not count."
)
_EQUAL_COUNTED = "This counts a value equal to the level (≤), but the event is strictly below (<)."
_EQUAL_LEFT_OUT = "This leaves out a value equal to the {0}, but reaching the {0} is enough."
_STRICTNESS = {">": ">=", "<": "<=", ">=": ">", "<=": "<", "≥": ">", "≤": "<"}
_CHERNOFF = "This is Chernoff's bound, which lies above the probability."
_NORMAL = "This is the normal approximation, which fails in the tail."
_LogSlips = Iterator[tuple[float | None, str]]


def slips_for(problem: Problem) -> Iterator[Slip]:
    """Computed one by one, since some take an exact answer of their own."""
    for found in (_boundary_slips(problem), _own_slips(problem), _law_slips(problem)):
        for log_value, sentence in found:
            if log_value is not None and abs(log_value) < 2e9:
                yield from_log(log_value), sentence


def _with(problem: Problem, **changes: object) -> float | None:
    with suppress(InputError):
        return problem.of(**(problem.values() | changes)).log_exact()
    return None


def _just_below(level: float) -> float:
    return level - 1e-6 - 1e-11 * abs(level)


def _boundary_slips(problem: Problem) -> _LogSlips:
    """≥ for >, and the like. They matter only where the level itself can be hit."""
    match problem:
        case SumTail(step=step, level=level) | RandomSum(step=step, level=level) if step.discrete:
            yield _with(problem, level=_just_below(level)), _REACHED
        case Tail(law=law, level=level) if law.discrete and problem.below:
            yield float(law.log_head(level)), _EQUAL_COUNTED
        case Tail(law=law, level=level) if law.discrete:
            yield float(law.log_tail(_just_below(level))), _REACHED
        case Ruin(level=level, floor=floor) if problem.step.span:
            yield _with(problem, level=_just_below(level)), _REACHED
            if floor is not None:
                yield _with(problem, floor=_just_below(floor)), _EQUAL_LEFT_OUT.format("floor")
        case MarkovAdditive(level=level):
            yield _with(problem, level=_just_below(level)), _REACHED
        case LongHorizon(level=level):
            yield _with(problem, level=level + 1), _EQUAL_LEFT_OUT.format("level")
        case TwoSided(step=step, low=low, high=high) if step.discrete:
            yield _with(problem, high=_just_below(high)), _REACHED
            yield _with(problem, low=_just_below(low)), _EQUAL_LEFT_OUT.format("low level")
        case Formula() if any(law.discrete for law in problem.model.laws.values()):
            yield from _comparison_slips(problem)


def _comparison_slips(problem: Formula) -> _LogSlips:
    for sign in dict.fromkeys(re.findall("[<>]=?|[≤≥]", problem.event)):
        other = _STRICTNESS[sign]
        event = re.sub(f"{sign}(?!=)", other, problem.event)
        with suppress(InputError):
            found = reference_for(problem.of(**problem.values() | {"event": event}))
            used, asked = (one.replace(">=", "≥").replace("<=", "≤") for one in (other, sign))
            counts = "does not count" if "=" in other else "counts too"
            sentence = f"This is for {used}, but the event has {asked}: equality {counts}."
            yield found.log_size, _REACHED if sign == ">" else sentence


def _law_slips(problem: Problem) -> _LogSlips:
    for changes, sentence in misread_laws(problem):
        yield _with(problem, **changes), sentence


def misread_laws(problem: Problem) -> Iterator[tuple[dict[str, Law], str]]:
    """Each law as it might be mistaken, by its parameter's name."""
    for name, law in problem.values().items():
        others: list[tuple[Law, str]] = []
        if isinstance(law, Exponential | Gamma):
            sentence = f"In {law}, the rate was used as the mean or scale, which is 1/rate."
            others = [(replace(law, rate=1 / law.rate), sentence)]
        elif isinstance(law, Normal):
            others = [(replace(law, sd=law.sd**power), VARIANCE_FOR_SD) for power in (2, 0.5)]
        elif isinstance(law, Lognormal):
            others = [(replace(law, sigma=law.sigma**power), VARIANCE_FOR_SD) for power in (2, 0.5)]
        for other, sentence in others:
            yield {name: other}, sentence


def _own_slips(problem: Problem) -> _LogSlips:
    match problem:
        case ExponentialTail(mean=mean, level=level):
            yield -level * mean, MEAN_FOR_RATE
            yield (
                -level / mean - math.log(mean),
                "This is the density at the level, not the area beyond it.",
            )
        case GaussianTail(level=level):
            yield problem.log_exact() + math.log(2), BOTH_TAILS
            yield (
                -(level**2 + math.log(2 * math.pi)) / 2,
                "This is the density at the level, not the area beyond it.",
            )
            yield -(level**2) / 2, _CHERNOFF
        case Tail(law=Normal(), side="above"):
            yield problem.log_exact() + math.log(2), "Both tails were counted. The event has one."
        case WalkOverflow(up=up, level=level, start=start):
            yield (
                (level - start) * math.log(up / (1 - up)),
                (
                    "This is one successful path's likelihood ratio. Multiply it by the "
                    "chance that the "
                    "twisted walk reaches the level."
                ),
            )
            yield (
                problem.log_chance(1 - up),
                "Up and down are swapped: this is the twisted walk's chance.",
            )
            yield (
                (level - start) * math.log(up),
                "This is the straight path alone; many others get there too.",
            )
            for other in (level - 1, level + 1):
                yield (
                    _with(problem, level=other),
                    f"This is off by one level. The walk starts at {start}, and must reach the "
                    "level itself.",
                )
            for other in sorted({1, start - 1, start + 1} - {start}):
                yield (
                    _with(problem, start=other),
                    f"This is for a start at {other}, not at {start}.",
                )
            yield math.log(start / level), "This is the chance for a fair walk, which has no drift."
        case Ruin() if problem.step.has_root:
            yield 0.0, TRIVIAL_ROOT
            yield (
                -problem.root * problem.level,
                "This is Lundberg's bound. The overshoot makes the probability smaller.",
            )
            yield (
                _with(problem, floor=None),
                "This leaves out the floor, which stops some of the paths.",
            )
        case SumTail():
            yield from _sum_slips(problem)
        case RandomSum(step=step, count=count, level=level) if step.heavy:
            yield (
                float(step.log_tail(level)) + math.log(count.mean),
                "This is the one-big-jump approximation, which ignores the other steps.",
            )
        case RandomSum():
            yield from _random_sum_slips(problem)
        case TwoSided():
            for side in problem.reachable:
                yield side.log_chance(), "This is one side alone. The event has two."
        case Portfolio(variance=variance):
            yield _with(problem, variance=[v**2 for v in variance]), VARIANCE_FOR_SD


def _random_sum_slips(problem: RandomSum) -> _LogSlips:
    step, count, level = problem.compound.step, problem.count, problem.level
    yield problem.compound.log_chernoff, _CHERNOFF
    if variance := count.mean * step.variance + count.variance * step.mean**2:
        yield float(log_ndtr((count.mean * step.mean - level) / math.sqrt(variance))), _NORMAL
    with suppress(InputError):
        yield (
            SumTail.of(step=step, n=round(count.mean), level=level).log_exact(),
            "This fixes the count at its mean. A large sum usually has more steps than that.",
        )


def _sum_slips(problem: SumTail) -> _LogSlips:
    step, n, level = problem.step, problem.n, problem.level
    if step.heavy:
        yield (
            float(step.log_tail(level)) + math.log(n),
            "This is the one-big-jump approximation, which ignores the other steps.",
        )
        return
    side = problem.side
    if isinstance(step, Normal):
        yield (problem.log_exact() or 0) + math.log(2), BOTH_TAILS
    yield side.log_chernoff, _CHERNOFF
    if variance := n * side.step.variance:
        gap = n * step.mean - level
        yield (float(log_ndtr(gap / math.sqrt(variance))), _NORMAL)
        yield float(log_ndtr(gap / variance)), VARIANCE_FOR_SD
