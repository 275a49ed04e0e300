"""Charts that show how a sum comes to be large."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rareviz import notation
from rareviz.arrays import Floats
from rareviz.engine.chains import ChainRun
from rareviz.problems.portfolio import LARGEST, TOTAL, Portfolio
from rareviz.problems.random_sum import RandomSum
from rareviz.problems.recurrence import Recurrence
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.chart import PEERS, Axis, Chart, Guide, Role, Series
from rareviz.ui.charts.chains import means_of
from rareviz.ui.scene import Charts, CurrentRun, Facts


def _states(current: CurrentRun[Any]) -> list[Floats]:
    """The chains' latest states; from a short run of their own if the run shown has none."""
    run = current.run
    if not isinstance(run, ChainRun):
        run = ChainRun(current.problem.sampler("mcmc", burn_in=60), current.seed)
        for chain in run.chains:
            while chain.sweeps < 0:
                chain.advance(0)
    return [chain.state for chain in run.chains]


def _staircase(name: str, heights: Floats, role: Role) -> Series:
    kept = np.unique(np.linspace(0, heights.size, min(heights.size + 1, 200)).astype(int))
    return Series(name, kept, np.append(0, heights)[kept], role, "steps")


def _shuffled(current: CurrentRun[Any], states: list[Floats]) -> list[Floats]:
    """Every order of the steps is as likely, and the sampler does not bother to shuffle them."""
    rng = np.random.default_rng([current.seed, current.estimate.samples])
    return [rng.permutation(state) for state in states]


def _shares(states: Sequence[Floats]) -> str:
    shares = [steps.max() / np.abs(steps).sum() for steps in states]
    return f"{min(shares):.0%} to {max(shares):.0%}"


def _climbs(
    paths: Sequence[Floats], level: float, summary: str, x: str = "step", y: str = "partial sum"
) -> Chart:
    series = [_staircase(f"chain {k + 1}", path, PEERS[k]) for k, path in enumerate(paths)]
    return Chart(
        "How the level is reached", summary, Axis(x), Axis(y), series, [Guide("y", level, "level")]
    )


def _partial_sums(states: list[Floats], level: float) -> Chart:
    summary = (
        f"In four states given the event, the largest step makes {_shares(states)} of the sum."
    )
    return _climbs([np.cumsum(steps) for steps in states], level, summary)


def sum_states(current: CurrentRun[SumTail]) -> Chart:
    return _partial_sums(_shuffled(current, _states(current)), current.problem.level)


def random_sum_states(current: CurrentRun[RandomSum]) -> Chart:
    return _partial_sums(
        [state[1 : 1 + int(state[0])] for state in _states(current)], current.problem.level
    )


def jump_or_conspiracy(current: CurrentRun[SumTail]) -> Charts:
    problem = current.problem
    if not problem.step.heavy or problem.level <= 0:
        return None
    # Given their sum, exponential steps of any mean share it like the gaps between uniform points.
    gaps = np.random.default_rng(current.seed).dirichlet(np.ones(problem.n), 4)
    heavy, light = _shuffled(current, _states(current)), list(problem.level * gaps)
    series = [
        _staircase("exponential" * (k == 0), np.cumsum(steps), "original")
        for k, steps in enumerate(light)
    ]
    series += [
        _staircase("heavy" * (k == 0), np.cumsum(steps), "sampling")
        for k, steps in enumerate(heavy)
    ]
    return Chart(
        "One big jump, or a conspiracy",
        f"Given the event, the largest heavy step makes {_shares(heavy)} of the sum; of exponential "
        f"steps, {_shares(light)}.",
        Axis("step"),
        Axis("partial sum", range=(0, 2.5 * problem.level)),
        series,
        [Guide("y", problem.level, "level")],
    )


def recurrence_states(current: CurrentRun[Recurrence]) -> Chart:
    paths = [current.problem.path(state) for state in _states(current)]
    periods = ", ".join(str(np.diff(path, prepend=0).argmax() + 1) for path in paths)
    summary = f"In four states given the event, the big jump comes in periods {periods}."
    return _climbs(paths, current.problem.level, summary, "period k", "Xₖ")


def holdings(current: CurrentRun[Portfolio]) -> Chart:
    problem, states = current.problem, _states(current)
    places = np.arange(1, len(problem.laws) + 1)
    series = [Series("mean", places, [law.mean for law in problem.laws], "muted", "bars")]
    series += [
        Series(f"chain {k + 1}", places + (k - 1.5) / 8, state, PEERS[k], "dots")
        for k, state in enumerate(states)
    ]
    summary = f"In four states given the event, one holding makes {_shares(states)} of the total."
    return Chart("The holdings, given the event", summary, Axis("holding"), Axis("value"), series)


def portfolio_facts(current: CurrentRun[Portfolio]) -> Facts:
    exact = current.problem.mean_total()
    return means_of(LARGEST, TOTAL)(current) | (
        {"Exact mean total": notation.number(exact, 4)} if exact else {}
    )


def counts(current: CurrentRun[RandomSum]) -> Charts:
    if not isinstance(current.run, ChainRun):
        return None
    count, seen = (
        current.problem.count,
        np.concatenate([chain.trace[3] for chain in current.run.chains]),
    )
    edges = np.arange(0, seen.max() + 2, 1 + seen.max() // 60) - 0.5
    n = np.unique(np.linspace(0, seen.max(), 100).round())
    chances = np.exp(count.log_density(n))
    return Chart(
        "The number of steps, given the event",
        f"More steps give more chances of a jump: the chain's N averages {seen.mean():.1f}, "
        f"against {notation.number(count.mean)}.",
        Axis("N"),
        Axis("probability"),
        [
            Series(
                "chains",
                (edges[1:] + edges[:-1]) / 2,
                np.histogram(seen, edges, density=True)[0],
                "sampling",
                "bars",
            ),
            Series("original", n, chances, "original"),
            Series("size-biased", n, n * chances / count.mean, "exact", "dashed"),
        ],
    )
