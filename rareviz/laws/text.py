"""Reading a law from its text, such as gamma(2,0.5)."""

import re

from rareviz import notation
from rareviz.errors import InputError, quoted
from rareviz.laws.base import WEIGHT, Law, Tiltable
from rareviz.laws.discrete import Constant, Geometric, Poisson, TwoPoint
from rareviz.laws.light import (
    Exponential,
    ExponentialMixture,
    Gamma,
    Mixture,
    Normal,
    NormalMixture,
    Uniform,
)
from rareviz.laws.untilted import Beta, Lognormal, Pareto
from rareviz.laws.weibull import Weibull

# Each family with the names of its parameters and an example for the dashboard's menus.
FAMILIES: dict[str, tuple[type[Law], str, str]] = {
    "normal": (Normal, "mean,sd", "0,1"),
    "uniform": (Uniform, "low,high", "0,1"),
    "constant": (Constant, "value", "1"),
    "exponential": (Exponential, "rate", "1"),
    "gamma": (Gamma, "shape,rate", "2,2"),
    "coin": (TwoPoint, "p", "0.4"),
    "two_point": (TwoPoint, "weight,first,second", "0.2,3,0.5"),
    "normal_mixture": (NormalMixture, "weight,mean1,sd1,mean2,sd2", "0.4,1.2,0.2,0.8,0.5"),
    "exponential_mixture": (ExponentialMixture, "weight,rate1,rate2", "0.2,0.5,2"),
    "weibull": (Weibull, "shape,scale", "1.5,0.9"),
    "pareto": (Pareto, "index,scale", "2,1"),
    "lognormal": (Lognormal, "mu,sigma", "0,1"),
    "geometric": (Geometric, "p", "0.2"),
    "poisson": (Poisson, "mean", "10"),
    "beta": (Beta, "a,b", "2,2"),
}
HEAVY = ("pareto", "lognormal", "weibull")
HEAVY_EXAMPLES = ("pareto(2,1)", "lognormal(0,1)", "weibull(0.5,1)")
COUNTS = ("geometric", "poisson")
LIGHT = tuple(name for name, (law, _, _) in FAMILIES.items() if issubclass(law, Tiltable))
CONTINUOUS = tuple(name for name, (law, _, _) in FAMILIES.items() if not law.discrete)
LIGHT_EXAMPLES = tuple(f"{name}({FAMILIES[name][2]})" for name in LIGHT if name != "constant")
_CALL = re.compile(r"([a-z_]+)\s*\(([^()]*)\)")


def read_law(text: str) -> Law:
    call = _CALL.fullmatch(text.strip().lower().replace("-mixture", "_mixture")[:500])
    if not call or call[1] not in FAMILIES:
        raise InputError(
            f"{quoted(text)} is not a law. Write one like gamma(2,0.5), from: {', '.join(FAMILIES)}."
        )
    family, (law_type, signature, _) = call[1], FAMILIES[call[1]]
    names, words = signature.split(","), call[2].split(",")
    if len(words) != len(names):
        raise InputError(f"{quoted(text)} should have the form {family}({signature}).")
    values = []
    for name, word, (low, high) in zip(names, words, law_type.limits, strict=False):
        value = notation.read_number(word)
        if value is None or not low <= value <= high:
            raise InputError(
                f"in {quoted(text)}, the {name} must be a number from {notation.plain(low)} to "
                f"{notation.plain(high)}."
            )
        values.append(value)
    if family == "uniform" and not values[1] - values[0] >= 1e-9:
        raise InputError(f"in {quoted(text)}, low must be below high.")
    return _simplest(law_type(*values, *((1.0, -1.0) if family == "coin" else ())))


def _simplest(law: Law) -> Law:
    """The same law under its plainest name, so that no formula meets a degenerate case."""
    if isinstance(law, Mixture) and (law.weight in WEIGHT or law.parts[0] == law.parts[1]):
        return law.parts[0 if law.weight else 1]
    if isinstance(law, Weibull) and law.shape == 1:
        return Exponential(1 / law.scale)
    return law
