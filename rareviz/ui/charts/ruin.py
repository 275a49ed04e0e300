"""Charts for ruin: the cumulant and its root, paths, and how things change with the level."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from rareviz import notation
from rareviz.arrays import Floats
from rareviz.errors import InputError
from rareviz.memo import remembered, remembered_at_end
from rareviz.problems.efficiency import log_crude_variance
from rareviz.problems.ruin import STEPS, Ruin
from rareviz.ui.chart import Axis, Chart, Guide, Series
from rareviz.ui.charts.mechanism import first_draws, path_series, paths_under_both_laws
from rareviz.ui.scene import Charts, CurrentRun, Facts


def cumulant(current: CurrentRun[Ruin]) -> Chart:
    problem, theta = current.problem, current.tuning.get("theta", 0.0)
    step = problem.step
    thetas = np.linspace(0, max(problem.largest_useful_theta, theta), 80)
    series = [Series("ψ(θ)", thetas, [step.cumulant(value) for value in thetas], "exact")]
    summary = "With non-negative drift ψ never returns to 0, so there is no root."
    if step.has_root:
        series.append(Series("root θ*", [problem.root], [0], "exact", "star"))
        summary = (
            f"ψ returns to 0 at θ* = {notation.number(problem.root, 4)}; its slope at your θ, "
            f"{notation.number(step.tilted(theta).drift, 2)}, is the simulated walk's drift."
        )
    series.append(Series("your θ", [theta], [step.cumulant(theta)], "sampling", "dots"))
    guides = [Guide("y", 0, role="muted")]
    return Chart("The cumulant ψ and its root", summary, Axis("θ"), Axis("ψ(θ)"), series, guides)


def _barriers(problem: Ruin) -> list[Guide]:
    floor = [] if problem.floor is None else [Guide("y", problem.floor, "floor")]
    return [Guide("y", problem.level, "level"), *floor]


def paths(current: CurrentRun[Ruin]) -> Chart:
    return paths_under_both_laws(current, _barriers(current.problem), Axis("step"), Axis("Sₙ"))


def paths_given_ruin(current: CurrentRun[Ruin]) -> Chart:
    return _paths_given_ruin(current.problem, current.seed)


@remembered
def _paths_given_ruin(problem: Ruin, seed: int) -> Chart:
    sampler = problem.sampler("siegmund")
    draws = first_draws(sampler, seed, 20, with_paths=True)
    kept = draws.paths[problem.kept_given_ruin(draws, seed)][:8]
    slope = problem.step.tilted(problem.root).drift
    trend = Series(
        "drift ψ′(θ*)", [0, problem.level / slope], [0, problem.level], "exact", "dashed"
    )
    return Chart(
        "Paths, given that the level is passed",
        f"These {len(kept)} paths have exactly the conditional law: they climb steadily, about "
        f"{notation.number(slope, 2)} a step.",
        Axis("step"),
        Axis("Sₙ"),
        [path_series("given the event", kept, "rival"), trend],
        _barriers(problem),
    )


@remembered_at_end
def _by_level(farthest: Ruin) -> Generator[None, None, Floats]:
    """Levels, ln of the chance, and ln of the relative variance of Siegmund's algorithm."""
    rows = []
    for level in farthest.level * np.linspace(0, 1, 25) ** 1.5:
        problem = replace(farthest, level=float(level))
        rows.append((level, problem.rough_log_exact(), problem.theory(problem.root).log_variance))
        yield None
    return np.array(rows, float).T


def against_the_level(current: CurrentRun[Ruin]) -> Iterator[Charts]:
    problem, root = current.problem, current.problem.root
    top = 2.0 ** math.ceil(math.log2(max(1.1 * problem.level, 2 / root)))
    levels, exact, variance = yield from _by_level(replace(problem, level=top))
    here, log_constant = (
        [Guide("x", problem.level, role="sampling")],
        problem.log_lundberg_constant(),
    )
    curves = [Series("Lundberg's bound", levels, -root * levels, "original")]
    summary = "Lundberg's bound exp(−θ*b) lies above the exact curve."
    if log_constant is not None:
        curves.append(Series("Cramér-Lundberg", levels, log_constant - root * levels, "rival"))
        summary = (
            f"The exact curve lies under the bound exp(−θ*b) and approaches "
            f"{notation.from_log(log_constant, 3)} times "
            f"it{', but for the floor' if problem.floor else ''}."
        )
    curves.append(Series("exact", levels, exact, "exact", "dashed"))
    crude = np.array([log_crude_variance(value) for value in exact])
    yield [
        Chart(
            "The chance against the level",
            summary,
            Axis("level b"),
            Axis("probability", "exp"),
            curves,
            here,
        ),
        Chart(
            "Relative error against the level",
            f"With {notation.count(current.samples)} samples, Siegmund's error stays flat while "
            "crude's explodes.",
            Axis("level b"),
            Axis("relative error", "exp"),
            [
                Series("crude", levels, (crude - math.log(current.samples)) / 2, "crude"),
                Series(
                    "Siegmund at θ*", levels, (variance - math.log(current.samples)) / 2, "sampling"
                ),
            ],
            here,
        ),
    ]


def facts(current: CurrentRun[Ruin]) -> Facts:
    problem = current.problem
    found = {"Drift": notation.number(problem.step.drift)}
    up, down = problem.mean_steps()
    simulated = current.run.given_event().get(STEPS)
    if simulated and current.estimate.verdict == "ok":
        found["Mean steps to the level"] = (
            f"{notation.number(simulated[0])} ± {notation.number(simulated[1], 2)}"
        )
        if up:
            found["Mean steps to the level"] += f" (exact {notation.number(up)})"
    elif up:
        found["Mean steps to the level"] = f"exact {notation.number(up)}"
    if down:
        found["Mean steps to the floor"] = (
            _steps_to_floor(current) + f"(exact {notation.number(down)})"
        )
    return found


def _steps_to_floor(current: CurrentRun[Ruin]) -> str:
    """From crude paths: tilted ones almost never end there."""
    try:
        draws = first_draws(current.problem.crude(), current.seed, 400)
    except InputError:
        return ""
    steps = draws.marks[0, ~draws.hit]
    if steps.size < 30:
        return ""
    return (
        f"{notation.number(steps.mean())} ± "
        f"{notation.number(steps.std() / math.sqrt(steps.size), 2)} "
    )
