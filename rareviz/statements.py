"""Each problem's plain title, and its statement in TeX with the numbers in place.

Only numbers and what `typeset` has laid out go into the TeX, and never a text as it was typed.
"""

from collections.abc import Iterable

from rareviz import typeset
from rareviz.laws.base import Law
from rareviz.problems.base import Problem
from rareviz.problems.birth_death import BirthDeath
from rareviz.problems.disc import Disc
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.problems.formula import Formula
from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.problems.integral import Integral
from rareviz.problems.long_horizon import LongHorizon
from rareviz.problems.markov_additive import MarkovAdditive
from rareviz.problems.path_expectation import PathExpectation
from rareviz.problems.portfolio import Portfolio
from rareviz.problems.random_sum import RandomSum
from rareviz.problems.recurrence import Recurrence
from rareviz.problems.ruin import Ruin
from rareviz.problems.sum_tail import SumTail
from rareviz.problems.tail import Tail
from rareviz.problems.two_sided import TwoSided
from rareviz.problems.walk_overflow import WalkOverflow

TITLES = {
    "exponential-tail": "An exponential tail",
    "gaussian-tail": "A Gaussian tail",
    "tail": "The tail of any law",
    "formula": "Your own formula",
    "integral": "An integral over [0, 1]",
    "walk-overflow": "A walk that overflows",
    "long-horizon": "A walk with a time limit",
    "ruin": "An insurer's ruin",
    "sum-tail": "The tail of a sum",
    "random-sum": "A sum of a random number of steps",
    "two-sided": "A mean that is too low or too high",
    "disc": "A mean in a disc",
    "portfolio": "A lognormal portfolio",
    "markov-additive": "A Markov chain's total reward",
    "recurrence": "A random recurrence",
    "path-expectation": "An expectation over paths",
    "birth-death": "A birth-death process",
}
_INTEGRANDS = {
    "hill": "x^3(1-x)^8",
    "power": "x^9",
    "root": r"\frac{1}{\sqrt{x}}",
    "sine": r"\sin \pi x",
    "bump": r"(\sin \pi x)^{40}",
}
_MOST_LISTED = 8


def title(name: str) -> str:
    return TITLES.get(name, name.replace("-", " ").capitalize())


def _n(value: float) -> str:
    return typeset.tex(typeset.figure(value))


def _drawn(name: str, law: Law) -> str:
    return rf"{name} \sim {typeset.tex(typeset.law(law))}"


def _vector(values: Iterable[float]) -> str:
    shown = [_n(value) for value in values]
    shown[_MOST_LISTED:] = [r"\dots"] * (len(shown) > _MOST_LISTED)
    return f"({', '.join(shown)})"


def _unit_steps(start: int, up: float) -> list[str]:
    return [
        rf"S_n = {f'{start} + ' * bool(start)}Y_1 + \dots + Y_n",
        f"P(Y_i = +1) = {_n(up)}",
        f"P(Y_i = -1) = {_n(1 - up)}",
    ]


def _ruin(p: Ruin) -> list[str]:
    when = rf"n \le {p.horizon}" if p.horizon else "n"
    event = rf"S_n > {_n(p.level)} \text{{ for some }} {when}"
    if p.floor is not None:
        before = rf"\text{{before any }} S_k \le {_n(p.floor)}"
        event = rf"\begin{{gathered}} {event}, \\ {before} \end{{gathered}}"
    steps = r"S_n = \sum_{i=1}^n (C_i - I_i)"
    return [rf"p = P\left({event}\right)", steps, _drawn("C_i", p.claim), _drawn("I_i", p.income)]


def _markov(p: MarkovAdditive) -> list[str]:
    event = f"S_{{{p.n}}} > {_n(p.level)}" if p.n else rf"S_n > {_n(p.level)} \text{{ for some }} n"
    rows = r" \\ ".join(" & ".join(map(_n, row)) for row in p.transition)
    return [
        f"p = P({event})",
        r"S_n = r(X_1) + \dots + r(X_n)",
        "X_0 = 0",
        f"r = {_vector(p.reward)}",
        rf"\bigl(P(i \to j)\bigr) = \begin{{pmatrix}} {rows} \end{{pmatrix}}",
    ]


def statement(p: Problem) -> list[str]:
    """What is asked, and then what defines it. Empty for a problem that has only its words."""
    match p:
        case Formula():
            return [typeset.tex(box) for box in typeset.problem(p.model)]
        case ExponentialTail():
            law = rf"X \sim \text{{exponential with mean }} {_n(p.mean)}"
            return [f"p = P(X > {_n(p.level)})", law]
        case GaussianTail():
            return [f"p = P(Z > {_n(p.level)})", r"Z \sim \mathrm{normal}(0, 1)"]
        case Tail():
            return [f"p = P(X {'<' if p.below else '>'} {_n(p.level)})", _drawn("X", p.law)]
        case Integral():
            return [rf"\int_0^1 {_INTEGRANDS[p.integrand]} \, dx"]
        case WalkOverflow():
            event = rf"S_n \text{{ reaches }} {p.level} \text{{ before }} 0"
            return [f"p = P({event})", *_unit_steps(p.start, p.up)]
        case LongHorizon():
            event = rf"S_n \ge {p.level} \text{{ for some }} n \le {p.horizon}"
            return [f"p = P({event})", *_unit_steps(0, p.up)]
        case Ruin():
            return _ruin(p)
        case SumTail():
            total = rf"\sum_{{i=1}}^{{{p.n}}} Y_i"
            return [rf"p = P\left({total} > {_n(p.level)}\right)", _drawn("Y_i", p.step)]
        case RandomSum():
            asked = rf"p = P\left(\sum_{{i=1}}^K Y_i > {_n(p.level)}\right)"
            return [asked, _drawn("Y_i", p.step), _drawn("K", p.count)]
        case TwoSided():
            asked = rf"p = P(\bar Y \le {_n(p.low)} \text{{ or }} \bar Y > {_n(p.high)})"
            return [asked, _mean_of(p.n), _drawn("Y_i", p.step)]
        case Disc():
            asked = rf"p = P(\lVert \bar Y - {_vector(p.centre)} \rVert \le {_n(p.radius)})"
            return [asked, _mean_of(p.n), r"Y_i \sim \text{standard normal in } \mathbb{R}^2"]
        case Portfolio():
            total = rf"\sum_{{i=1}}^{{{len(p.mu)}}} e^{{\mu_i + \sigma_i Z_i}}"
            return [
                rf"p = P\left({total} > {_n(p.level)}\right)",
                r"Z_i \sim \mathrm{normal}(0, 1)",
                rf"\mu = {_vector(p.mu)}",
                rf"\sigma^2 = {_vector(p.variance)}",
            ]
        case MarkovAdditive():
            return _markov(p)
        case Recurrence():
            return [
                f"p = P(X_{{{p.periods}}} > {_n(p.level)})",
                "X_k = A_k X_{k-1} + B_k",
                "X_0 = 0",
                _drawn("A_k", p.multiplier),
                _drawn("B_k", p.innovation),
            ]
        case PathExpectation():
            return [
                r"E\left[e^{-n\gamma (X_n - a)^2/2}\right]",
                r"X_{i+1} = X_i + \frac{\xi_i - \kappa X_i}{n}",
                r"X_0 = 0, \quad \xi_i \sim \mathrm{normal}(0, 1)",
                rf"n = {p.n}, \ \gamma = {_n(p.penalty)},",
                rf"a = {_n(p.target)}, \ \kappa = {_n(p.pull)}",
            ]
        case BirthDeath():
            return [
                rf"p = P(X_t \ge {p.process.level} \text{{ for some }} t \le {_n(p.horizon)})",
                f"X_0 = {p.process.start}",
                rf"k \to k + 1 \text{{ at rate }} {_n(p.rho)} \, k (1 - k/{p.size})",
                r"k \to k - 1 \text{ at rate } k",
            ]
    return []


def _mean_of(n: int) -> str:
    return rf"\bar Y = \frac{{1}}{{{n}}} \sum_{{i=1}}^{{{n}}} Y_i"
