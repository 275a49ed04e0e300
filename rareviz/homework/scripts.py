"""Short, plain NumPy scripts that do what a core lesson does, at its present settings."""

from collections.abc import Mapping
from typing import Any

from rareviz.laws.base import Law
from rareviz.laws.discrete import Constant, Geometric, Poisson, TwoPoint
from rareviz.laws.light import (
    Exponential,
    ExponentialMixture,
    Gamma,
    Normal,
    NormalMixture,
    Uniform,
)
from rareviz.laws.untilted import Lognormal, Pareto
from rareviz.laws.weibull import Weibull
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.problems.ruin import Ruin
from rareviz.problems.sum_tail import SumTail
from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.settings import Setup

_MOST_SAMPLES = 10**7  # the scripts hold every sample in memory

_AVERAGE = """
# Work relative to the largest weight, so that tiny probabilities do not underflow.
if not hit.any():
    raise SystemExit("no sample hit the event")
largest = log_ratio[hit].max()
values = np.exp(np.where(hit, log_ratio - largest, -np.inf))
log10_estimate = (largest + np.log(values.mean())) / np.log(10)
relative_error = values.std(ddof=1) / values.mean() / np.sqrt(samples)
"""
_REPORT = """
print(f"estimate {10 ** (log10_estimate % 1):.6f}e{int(log10_estimate // 1)}")
print(f"relative error {relative_error:.3g}")
"""


def script(setup: Setup, samples: int) -> str | None:
    """None where there is no script for this problem and method."""
    tuning = setup.sampler.pilot[-1] if setup.sampler.pilot else setup.tuning
    match setup.problem:
        case ExponentialTail() as exponential:
            body = _exponential(exponential, tuning) + _AVERAGE
        case GaussianTail() as gaussian:
            body = _gaussian(gaussian, tuning) + _AVERAGE
        case WalkOverflow() as walk:
            body = _walk(walk, tuning, setup.method.name == "zero-variance") + _AVERAGE
        case Ruin() as ruin:
            body = _ruin(ruin, tuning.get("theta", 0.0)) + _AVERAGE
        case SumTail() as total if setup.method.name == "mcmc" and total.step.heavy:
            body = _gibbs(total, int(tuning["burn_in"]))
        case SumTail() as total if setup.method.name == "crude":
            body = _crude_sum(total) + _AVERAGE
        case _:
            return None
    start = (
        f"rng = np.random.default_rng({setup.seed})\nsamples = {min(samples, _MOST_SAMPLES):_}\n"
    )
    special = "from scipy.special import ndtr, ndtri\n" * ("ndtr" in body)
    title = f'"""{setup.problem.name}, by the method {setup.method.name}."""'
    return f"{title}\n\nimport numpy as np\n{special}\n{start}{body}{_REPORT}"


def _exponential(problem: ExponentialTail, tuning: Mapping[str, Any]) -> str:
    return f"""mean, level = {problem.mean}, {problem.level}
rate = {tuning.get("rate", 1 / problem.mean)}  # of the sampling law

x = rng.exponential(1 / rate, samples)
log_ratio = (-np.log(mean) - x / mean) - (np.log(rate) - rate * x)
hit = x > level
"""


def _gaussian(problem: GaussianTail, tuning: Mapping[str, Any]) -> str:
    return f"""level = {problem.level}
shift, scale = {tuning.get("shift", 0.0)}, {tuning.get("scale", 1.0)}  # of the sampling law

z = rng.standard_normal(samples)
x = shift + scale * z
log_ratio = np.log(scale) + (z**2 - x**2) / 2
hit = x > level
"""


def _walk(problem: WalkOverflow, tuning: Mapping[str, Any], conditioned: bool) -> str:
    if conditioned:
        return f"""up, level = {problem.up}, {problem.level}
# h(k), the chance of reaching the level from k, is in proportion to 1 + r + ... + r^(k - 1).
log_h = np.append(-np.inf, np.logaddexp.accumulate(np.log((1 - up) / up) * np.arange(level)))

position, log_ratio = np.ones(samples, int), np.zeros(samples)
walking = np.arange(samples)
while walking.size:
    here = position[walking]
    rises = rng.random(here.size) < up * np.exp(log_h[here + 1] - log_h[here])
    position[walking] += np.where(rises, 1, -1)
    log_ratio[walking] += log_h[here] - log_h[position[walking]]
    walking = walking[position[walking] < level]
hit = position == level
"""
    return f"""up, level = {problem.up}, {problem.level}
twisted_up = {tuning.get("twisted_up", problem.up)}

position, log_ratio = np.ones(samples, int), np.zeros(samples)
walking = np.arange(samples)
while walking.size:
    rises = rng.random(walking.size) < twisted_up
    position[walking] += np.where(rises, 1, -1)
    log_ratio[walking] += np.log(np.where(rises, up / twisted_up, (1 - up) / (1 - twisted_up)))
    walking = walking[(0 < position[walking]) & (position[walking] < level)]
hit = position == level
"""


def _ruin(problem: Ruin, theta: float) -> str:
    tilted, (level, _), floor = problem.step.tilted(theta), problem.barriers, problem.lowest()[0]
    lowest = floor if floor > -1e300 else "-np.inf"
    return f"""level, floor = {level}, {lowest}  # a path stops beyond either
theta, psi = {theta}, {problem.step.cumulant(theta)}  # psi = ln E exp(theta * step)


def claims(k):  # {problem.claim}, tilted by theta
    {_draws(tilted.claim)}


def incomes(k):  # {problem.income}, tilted by -theta
    {_draws(tilted.income)}


position, steps = np.zeros(samples), np.zeros(samples)
walking = np.arange(samples)
while walking.size:
    position[walking] += claims(walking.size) - incomes(walking.size)
    steps[walking] += 1
    walking = walking[(floor < position[walking]) & (position[walking] <= level)]
log_ratio = steps * psi - theta * position
hit = position > level
"""


def _draws(law: Law) -> str:
    """The body of a function that returns k draws."""
    match law:
        case Normal():
            return f"return rng.normal({law.centre}, {law.sd}, k)"
        case Exponential():
            return f"return rng.exponential(1 / {law.rate}, k)"
        case Gamma():
            return f"return rng.gamma({law.shape}, 1 / {law.rate}, k)"
        case Constant():
            return f"return np.full(k, {law.value})"
        case Poisson():
            return f"return rng.poisson({law.rate}, k)"
        case Geometric():
            return f"return rng.geometric({law.p}, k)"
        case TwoPoint() | NormalMixture() | ExponentialMixture():
            first, second = (_draws(part).removeprefix("return ") for part in law.parts)
            return (
                f"first, second = {first}, {second}\n    return np.where(rng.random(k) < "
                f"{law.weight}, first, second)"
            )
        case Uniform() if law.theta:
            end, reach = (
                (law.high, law.low - law.high) if law.theta > 0 else (law.low, law.high - law.low)
            )
            return (
                f"return {end} + np.log1p(rng.random(k) * np.expm1({law.theta} * {reach})) "
                f"/ {law.theta}"
            )
        case Uniform():
            return f"return rng.uniform({law.low}, {law.high}, k)"
        case Weibull() if law.theta:
            return (
                f"x = np.linspace(0, {law.mean + 25 * law.variance**0.5}, 20_001)  # invert the "
                "distribution function on a grid\n"
                f"    middle = (x[1:] + x[:-1]) / 2\n"
                f"    log_f = {law.shape - 1} * np.log(middle) - (middle / {law.scale}) ** "
                f"{law.shape} + {law.theta} * middle\n"
                f"    below = np.append(0, np.cumsum(np.exp(log_f - log_f.max())))\n"
                f"    return np.interp(rng.random(k), below / below[-1], x)"
            )
        case Weibull():
            return f"return {law.scale} * rng.weibull({law.shape}, k)"
        case Pareto():
            return f"return {law.scale} * rng.pareto({law.index}, k)"
    assert isinstance(law, Lognormal)
    return f"return rng.lognormal({law.mu}, {law.sigma}, k)"


def _crude_sum(problem: SumTail) -> str:
    return f"""n, level = {problem.n}, {problem.level}


def steps(k):  # {problem.step}
    {_draws(problem.step)}


hit = sum(steps(samples) for _ in range(n)) > level
log_ratio = np.zeros(samples)
"""


def _gibbs(problem: SumTail, burn_in: int) -> str:
    a, b = problem.step.parameters
    tail, inverse = {
        Pareto: (f"(1 + x / {b}) ** -{a}", f"{b} * (u ** (-1 / {a}) - 1)"),
        Weibull: (f"np.exp(-((x / {b}) ** {a}))", f"{b} * (-np.log(u)) ** (1 / {a})"),
        Lognormal: (f"ndtr(({a} - np.log(x + 1e-300)) / {b})", f"np.exp({a} - {b} * ndtri(u))"),
    }[type(problem.step)]
    return f"""n, level, burn_in = {problem.n}, {max(problem.level, 0)}, {burn_in}
chains = 50  # independent, so that their spread gives the error bar


def tail(x):  # of {problem.step}
    return {tail}


def inverse_tail(u):
    return {inverse}


steps = np.zeros((n, chains))
steps[0] = level + 1  # start inside the event
sweeps, shares = max(samples // chains, 1), np.zeros(chains)
for sweep in range(burn_in + sweeps):
    for j in range(n):  # redraw step j, given that the sum stays above the level
        steps[j] = 0
        needed = np.maximum(level - steps.sum(axis=0), 0)
        steps[j] = inverse_tail((1 - rng.random(chains)) * tail(needed))
    if sweep >= burn_in:  # P(the largest step exceeds the level alone | the others)
        others = np.sort(steps, axis=0)[:-1]
        needed = np.maximum(others.max(axis=0, initial=0), level - others.sum(axis=0))
        shares += tail(level) / tail(np.minimum(needed, level)) / sweeps

one_jump = -np.expm1(n * np.log1p(-tail(level)))  # P(some step exceeds the level)
log10_estimate = np.log10(one_jump / shares.mean())
relative_error = shares.std(ddof=1) / shares.mean() / np.sqrt(chains)
"""
