"""Charts for tilted sums: the cumulant, the rate function, the approximations, and efficiency."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rareviz import notation
from rareviz.convolution.light_sums import Side
from rareviz.problems.efficiency import efficiency
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.chart import Axis, Chart, Guide, Role, Series
from rareviz.ui.charts.mechanism import first_draws, paths_under_both_laws
from rareviz.ui.scene import Charts, CurrentRun, Facts

_RIVALS: dict[str, Role] = {"crude": "crude", "tilt": "original", "state-dependent": "sampling"}


def paths(current: CurrentRun[SumTail]) -> Chart:
    return paths_under_both_laws(
        current, [Guide("y", current.problem.level, "level")], Axis("step"), Axis("Sₖ")
    )


def cumulant_and_tangent(current: CurrentRun[SumTail]) -> Chart:
    side = current.problem.side
    step, best, high = side.step, side.theta, current.problem.useful_thetas[1]
    thetas, ends = np.linspace(-high / 4, high, 60), np.array([0, high])
    series = [
        Series("ψ(θ)", thetas, [step.cumulant(theta) for theta in thetas], "exact"),
        Series("tangent", ends, step.cumulant(best) + side.aim * (ends - best), "rival", "dashed"),
        Series("θₐ", [best], [step.cumulant(best)], "exact", "star"),
    ]
    if "theta" in current.tuning:
        theta = current.tuning["theta"]
        series.append(Series("your θ", [theta], [step.cumulant(theta)], "sampling", "dots"))
    summary = "The level is below the mean of the sum, so no tilt is needed."
    if best:
        summary = (
            f"The tangent of slope a/n = {notation.number(side.aim)} touches at θₐ = "
            f"{notation.number(best)} and meets the axis at −I = "
            f"{notation.number(side.log_chernoff / side.n)}."
        )
    return Chart("The cumulant ψ and its tangent", summary, Axis("θ"), Axis("ψ(θ)"), series)


def rate_function(current: CurrentRun[SumTail]) -> Chart:
    side = current.problem.side
    step, high = side.step, current.problem.useful_thetas[1]
    thetas = np.linspace(-high / 2, high, 50)
    means = np.array([step.tilted(theta).mean for theta in thetas])
    rates = thetas * means - np.array([step.cumulant(theta) for theta in thetas])
    rate = -side.log_chernoff / side.n
    return Chart(
        "The rate function",
        "Each further step at this slope multiplies the chance by about exp(−I) = "
        f"{notation.from_log(-rate)}.",
        Axis("mean step x"),
        Axis("I(x)"),
        [
            Series("I(x)", means, rates, "exact"),
            Series("x = a/n", [side.aim], [rate], "sampling", "dots"),
        ],
    )


def approximations(current: CurrentRun[SumTail]) -> Iterator[Charts]:
    here, rows = current.problem.side, []
    sizes = np.unique(np.geomspace(1, max(2 * here.n, 10), 16).round().astype(int))
    for n in sizes.tolist():
        side = Side(here.step, n, here.level / here.n * n)
        exact = side.log_chance(False)
        rows.append(
            (math.nan if exact is None else exact, side.log_chernoff, side.log_bahadur_rao())
        )
        yield None
    exact_curve, chernoff, bahadur_rao = np.array(rows).T
    summary = "The event is not rare, so Chernoff's bound is 1."
    if current.log_exact is not None and math.isfinite(here.log_bahadur_rao()):
        summary = (
            "At your n, Chernoff's bound is "
            f"{notation.from_log(here.log_chernoff - current.log_exact)} "
            "times the answer, and Bahadur-Rao "
            f"{notation.from_log(here.log_bahadur_rao() - current.log_exact)} times."
        )
    yield Chart(
        "Bound and approximation, at this slope a/n",
        summary,
        Axis("steps n"),
        Axis("probability", "exp"),
        [
            Series("Chernoff", sizes, chernoff, "original"),
            Series("Bahadur-Rao", sizes, bahadur_rao, "rival"),
            Series("exact", sizes, exact_curve, "exact", "dashed"),
        ],
        [Guide("x", here.n, role="sampling")],
    )


def overshoot(current: CurrentRun[SumTail]) -> Charts:
    side = current.problem.side
    if not side.theta:
        return None
    draws = first_draws(current.problem.sampler("tilt"), current.seed, 4000)
    beyond, log_ratio = (
        draws.marks[0, draws.hit] + side.barrier - side.level,
        draws.log_ratio[draws.hit],
    )
    if not beyond.size:
        return None
    weights, x = np.exp(log_ratio - log_ratio.max()), np.linspace(0, 5 / side.theta, 100)
    further = beyond > x[:, None]
    return Chart(
        "The overshoot beyond the level",
        "Given the event, it tends to an exponential with mean 1/θₐ = "
        f"{notation.number(1 / side.theta, 2)}"
        f"{' (in steps, on a lattice)' if side.step.discrete else ''}; the tilt's own overshoot "
        "grows like √n.",
        Axis("x"),
        Axis("P(Sₙ − a > x)"),
        [
            Series("under the tilt", x, further.mean(axis=1), "sampling"),
            Series("given the event", x, further @ weights / weights.sum(), "rival"),
            Series("limit", x, np.exp(-side.theta * x), "exact", "dashed"),
        ],
    )


def efficiency_against_n(current: CurrentRun[SumTail]) -> Iterator[Charts]:
    problem, sizes = current.problem, [3, 10, 30, 100, 300, 1000]
    slope, rows = round(problem.level / problem.n, 10), []
    for n in sizes:
        for name in _RIVALS:
            found = efficiency(replace(problem, n=n, level=slope * n), name)
            rows.append((found.log_variance, found.log_variance + math.log(found.seconds * 1e4)))
            yield None
    variance, seconds = np.array(rows).reshape(len(sizes), len(_RIVALS), 2).T

    def chart(title: str, summary: str, y: str, values: np.ndarray) -> Chart:
        series = [
            Series(problem.method_named(name).label.lower(), sizes, row, role)
            for (name, role), row in zip(_RIVALS.items(), values, strict=True)
        ]
        finite = values[1:][np.isfinite(values[1:])]
        span = (
            (finite.min() - 1, finite.max() + 2.5) if finite.size else None
        )  # crude leaves at once
        return Chart(
            title,
            summary,
            Axis("steps n", "log"),
            Axis(y, "exp", span),
            series,
            [Guide("x", problem.n, role="muted")],
        )

    def at_the_end(values: np.ndarray) -> list[str]:
        return [
            notation.from_log(value) if math.isfinite(value) else "not known"
            for value in values[1:, -1]
        ]

    yield [
        chart(
            "Relative variance against n",
            "At n = 1,000 it is {} for the fixed tilt and {} for the state-dependent one.".format(
                *at_the_end(variance)
            ),
            "variance ÷ answer²",
            variance,
        ),
        chart(
            "The same, per second of work",
            "At n = 1,000 a 1% error takes {} s with the fixed tilt and {} s with steering, on "
            "this server.".format(*at_the_end(seconds)),
            "seconds for a 1% error",
            seconds,
        ),
    ]


def facts(current: CurrentRun[SumTail]) -> Facts:
    side, error = current.problem.side, current.estimate.relative_error
    found = {
        "θₐ": notation.number(side.theta, 4),
        "Chernoff's bound": notation.from_log(side.log_chernoff),
    }
    if error:
        found["Relative variance"] = notation.number(current.estimate.samples * error**2)
    return found
