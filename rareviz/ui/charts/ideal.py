"""Charts on the ideal sampling law, and on what a long horizon does to the likelihood ratio."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rareviz import notation
from rareviz.problems.integral import Integral, bent_proposal
from rareviz.problems.long_horizon import LongHorizon
from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.ui.chart import Axis, Chart, Guide, Role, Series
from rareviz.ui.charts.mechanism import first_draws, path_series
from rareviz.ui.charts.tuning import LOWEST_VARIANCE
from rareviz.ui.scene import Charts, CurrentRun


def integrand_and_proposal(current: CurrentRun[Integral]) -> Chart:
    problem, x = current.problem, np.linspace(0.004, 0.996, 200)
    ideal = np.exp(problem.log_integrand(x) - problem.log_exact())
    proposal = (
        np.ones(x.size)
        if current.method.name == "crude"
        else np.exp(problem.proposal.log_density(x))
    )
    overlap = min(float(np.minimum(ideal, proposal).sum() / ideal.sum()), 1.0)
    return Chart(
        "The integrand and the proposal",
        f"The proposal covers {overlap:.0%} of the ideal density; where they are equal, every "
        "sample is the answer.",
        Axis("x"),
        Axis("density"),
        [
            Series("|f|, scaled to area 1", x, ideal, "original", "area"),
            Series("proposal", x, proposal, "sampling", "area"),
        ],
    )


def variance_against_bend(current: CurrentRun[Integral]) -> Iterator[Charts]:
    integrand, bend = current.problem.integrand, current.inputs["bend"]
    bends, heights = np.linspace(0, 2.5, 51), []
    for value in [*bends.tolist(), bend]:
        log_variance = Integral(integrand, bent_proposal(integrand, value)).theory().log_variance
        heights.append(max(math.nan if log_variance is None else log_variance, LOWEST_VARIANCE))
        yield None
    curve, yours = np.array(heights[:-1]), heights[-1]
    finite = bends[np.isfinite(curve)]
    strips = [
        Guide("x", a, "infinite", "bad", b) for a, b in ((0, finite[0]), (finite[-1], 2.5)) if a < b
    ]
    size = (
        "0, drawn at the foot of the axis" if yours == LOWEST_VARIANCE else notation.from_log(yours)
    )
    yield Chart(
        "Variance against the bend",
        f"At this bend, variance ÷ answer² is {size}.",
        Axis("bend", range=(0, 2.5)),
        Axis("variance ÷ answer²", "exp"),
        [
            Series("exact", bends, curve, "exact"),
            Series("yours", [bend], [yours], "sampling", "dots"),
        ],
        strips,
    )


def up_chances(current: CurrentRun[WalkOverflow]) -> Chart:
    problem = current.problem
    positions = np.unique(np.geomspace(1, problem.level - 1, 200).round().astype(int))
    twisted, ends = (
        current.tuning.get("twisted_up", max(problem.up, 1 - problem.up)),
        [1, problem.level],
    )
    return Chart(
        "The up chance at each position",
        "The h-transform never steps to 0, and far from 0 it becomes the twist that swaps up and down.",
        Axis("position k"),
        Axis("up chance", range=(0, 1.05)),
        [
            Series("original", ends, [problem.up] * 2, "original"),
            Series("constant twist", ends, [twisted] * 2, "rival", "dashed"),
            Series("h-transform", positions, problem.h_transform()[0][positions], "sampling"),
        ],
    )


def ratio_paths(current: CurrentRun[LongHorizon]) -> Chart:
    problem, twisted = current.problem, current.tuning.get("twisted_up", current.problem.up)
    drift, ends = problem.log_ratio_drift(twisted), np.array([0, problem.horizon])
    paths = first_draws(current.sampler, current.seed, 20, with_paths=True).paths
    stopped = "; stopping at the level freezes it" if current.method.name == "stopped" else ""
    return Chart(
        "The likelihood ratio along paths",
        "Its mean is 1 at every step, yet a typical path's is "
        f"{notation.from_log(drift * problem.horizon, 2)} by the horizon{stopped}.",
        Axis("step k"),
        Axis("Lₖ", "exp"),
        [
            path_series("paths", paths, "sampling"),
            Series("mean", ends, [0, 0], "exact"),
            Series("typical", ends, drift * ends, "exact", "dashed"),
        ],
    )


def variance_against_horizon(current: CurrentRun[LongHorizon]) -> Iterator[Charts]:
    problem, twisted = current.problem, current.tuning.get("twisted_up", current.problem.up)
    if twisted == problem.up:
        return
    horizons = np.unique(
        np.geomspace(max(problem.level, 1), max(2000, problem.horizon), 24).round().astype(int)
    )
    rules: list[tuple[str, Role, bool]] = [("whole path", "bad", False), ("stopped", "rival", True)]
    series = []
    for name, role, stop in rules:
        found = [
            replace(problem, horizon=n).theory(twisted, stop).log_variance
            for n in horizons.tolist()
        ]
        series.append(
            Series(name, horizons, np.maximum(np.array(found, float), LOWEST_VARIANCE), role)
        )
        yield None
    yield Chart(
        "Variance against the horizon",
        "Steps after the level is reached change nothing but the weight, and each multiplies "
        "the variance.",
        Axis("horizon n", "log"),
        Axis("variance ÷ answer²", "exp", (LOWEST_VARIANCE - 1, 25)),
        series,
        [Guide("x", problem.horizon, role="sampling")],
    )
