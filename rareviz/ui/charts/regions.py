"""Charts for events with a shape: two sides of the line, and a disc in the plane."""

import math

import numpy as np

from rareviz import notation
from rareviz.problems.disc import Disc
from rareviz.problems.two_sided import TwoSided
from rareviz.ui.chart import Axis, Chart, Guide, Series
from rareviz.ui.charts.mechanism import first_draws, path_series
from rareviz.ui.scene import CurrentRun, Facts


def two_sided_paths(current: CurrentRun[TwoSided]) -> Chart:
    problem = current.problem
    down, up = problem.sides
    paths = first_draws(current.sampler, current.seed, 30, with_paths=True).paths
    ends = paths[:, problem.n]
    return Chart(
        "Sample paths",
        f"Of {len(paths)} simulated paths, {(ends > up.barrier).sum()} end above the high side and "
        f"{(ends <= down.barrier).sum()} below the low side.",
        Axis("step"),
        Axis("Sₖ"),
        [path_series("sampling law", paths, "sampling")],
        [Guide("y", up.level, "n·high"), Guide("y", down.level, "n·low")],
    )


def two_ways_in(current: CurrentRun[TwoSided]) -> Chart:
    problem = current.problem
    step, sides = problem.likelier.step, problem.reachable
    reach = [side.theta + 0.3 * min(side.theta, step.theta_limit - side.theta) for side in sides]
    thetas = np.linspace(min(0, *reach), max(0, *reach), 60)
    means = np.array([step.tilted(theta).mean for theta in thetas])
    rates = thetas * means - np.array([step.cumulant(theta) for theta in thetas])
    heights = [-side.log_chernoff / problem.n for side in sides]
    strips = [
        Guide(
            "x",
            *(problem.high, "event", "muted", means[-1])
            if side.upper
            else (means[0], "event", "muted", problem.low),
        )
        for side in sides
        if side.theta
    ]
    return Chart(
        "The rate function has two ways in",
        f"The {'high' if problem.likelier.upper else 'low'} side has the smaller rate, "
        f"{notation.number(min(heights))}, and one tilt aims only at it.",
        Axis("mean step x"),
        Axis("I(x)"),
        [
            Series("I(x)", means, rates, "exact"),
            Series("ways in", [side.aim for side in sides], heights, "sampling", "dots"),
        ],
        strips,
    )


def two_sided_facts(current: CurrentRun[TwoSided]) -> Facts:
    chances = (side.log_chance() for side in current.problem.sides)
    return {
        f"{name} side": notation.from_log(chance)
        for name, chance in zip(("Low", "High"), chances, strict=True)
        if chance is not None
    }


def plane(current: CurrentRun[Disc]) -> Chart:
    problem = current.problem
    turn = np.linspace(0, 2 * math.pi, 80)
    circle, nearest = np.array([np.cos(turn), np.sin(turn)]), problem.nearest_distance
    edge = np.array(problem.centre)[:, None] + problem.radius * circle
    original, drawn = (
        first_draws(one, current.seed, 250) for one in (problem.crude(), current.sampler)
    )
    x, y = problem.aim(nearest)
    return Chart(
        "The plane",
        f"The disc's point nearest the origin, ({notation.number(x)}, "
        f"{notation.number(y)}), dominates; "
        f"{drawn.hit.mean():.0%} of these draws land in the disc.",
        Axis("mean of the first coordinate"),
        Axis("of the second"),
        [
            Series("", nearest * circle[0], nearest * circle[1], "muted", "dashed"),
            Series("", edge[0], edge[1], "exact"),
            Series("original", original.marks[0], original.marks[1], "original", "cloud"),
            Series("sampling", drawn.marks[0], drawn.marks[1], "sampling", "cloud"),
            Series("dominating point", [x], [y], "exact", "star"),
        ],
        square=True,
    )
