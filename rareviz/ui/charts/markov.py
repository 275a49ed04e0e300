"""Charts for Markov additive processes."""

import numpy as np

from rareviz import notation
from rareviz.problems.markov_additive import MarkovAdditive
from rareviz.ui.chart import Axis, Chart, Guide, Series
from rareviz.ui.charts.mechanism import paths_under_both_laws
from rareviz.ui.scene import CurrentRun, Facts


def paths(current: CurrentRun[MarkovAdditive]) -> Chart:
    guides = [Guide("y", current.problem.level, "level")]
    return paths_under_both_laws(current, guides, Axis("step"), Axis("total reward"))


def cumulant(current: CurrentRun[MarkovAdditive]) -> Chart:
    problem, theta = current.problem, current.tuning.get("theta", 0.0)
    chain, best = problem.chain, problem.best_theta
    thetas = np.linspace(0, max(problem.largest_useful_theta, theta), 40)
    aim = "ψ has slope level/n" if problem.n else "ψ returns to 0"
    return Chart(
        "The log Perron root ψ",
        f"{aim} at θ = {notation.number(best, 4)}."
        if best
        else "The event is not rare, so no tilt is needed.",
        Axis("θ"),
        Axis("ψ(θ)"),
        [
            Series(
                "ψ(θ)", thetas, [chain.tilted(value).cumulant for value in thetas.tolist()], "exact"
            ),
            Series("theory's θ", [best], [chain.tilted(best).cumulant], "exact", "star"),
            Series("your θ", [theta], [chain.tilted(theta).cumulant], "sampling", "dots"),
        ],
        [Guide("y", 0, role="muted")],
    )


def facts(current: CurrentRun[MarkovAdditive]) -> Facts:
    chain = current.problem.chain
    tilted = chain.tilted(current.tuning.get("theta", 0.0))
    found = {
        "Drift": f"{notation.number(chain.tilted(0.0).drift)}, tilted {notation.number(tilted.drift)}"
    }
    if len(chain.rows) <= 4:
        found["Tilted matrix"] = str(tilted.transition.round(3).tolist())
    return found
