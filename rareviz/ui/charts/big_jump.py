"""Charts that show how a sum comes to be large."""

import numpy as np

from rareviz.engine.chains import ChainRun
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.chart import PEERS, Axis, Chart, Guide, Series
from rareviz.ui.lesson import Charts, Shown


def chain_states(shown: Shown[SumTail]) -> Charts:
    if not isinstance(shown.run, ChainRun):
        return None
    series, shares = [], []
    for number, (role, chain) in enumerate(zip(PEERS, shown.run.chains, strict=True), 1):
        steps = chain.state[: shown.problem.n]
        # Every order of the steps is as likely, and the sampler does not bother to shuffle them.
        steps = np.random.default_rng([shown.seed, number, chain.sweeps]).permutation(steps)
        sums = np.append(0, np.cumsum(steps))
        kept = np.unique(np.linspace(0, steps.size, 200).astype(int))
        series.append(Series(f"chain {number}", kept, sums[kept], role, "steps"))
        shares.append(steps.max() / np.abs(steps).sum())
    return Chart(
        "How the sum gets there",
        f"In the chains' latest states, the largest step makes {min(shares):.0%} to "
        f"{max(shares):.0%} of the sum.",
        Axis("step"),
        Axis("partial sum"),
        series,
        [Guide("y", shown.problem.level, "level")],
    )
