"""Charts of the portfolio: what a large total is made of, and the swap of two holdings."""

import math

import numpy as np

from rareviz import notation
from rareviz.engine.chains import ChainRun
from rareviz.problems.portfolio import LARGEST, TOTAL, Portfolio
from rareviz.ui.chart import Axis, Chart, Guide, Note, Role, Series, Style
from rareviz.ui.charts.chain_states import chain_states
from rareviz.ui.charts.chains import means_of
from rareviz.ui.charts.mechanism import first_draws
from rareviz.ui.charts.samples import MOST_DRAWN
from rareviz.ui.scene import CurrentRun, Facts

_SWAPS = 20


def given_event(current: CurrentRun[Portfolio]) -> Chart:
    laws = current.problem.laws
    states = chain_states(current, 9).reshape(-1, len(laws))
    places = np.arange(1, len(laws) + 1)
    apart = places + np.linspace(-0.3, 0.3, len(states))[:, None]
    share = np.mean(states.max(axis=1) / states.sum(axis=1))
    return Chart(
        "The holdings, given the event",
        f"In these {len(states)} portfolios, the largest holding makes {share:.0%} of the total "
        "on average.",
        Axis("holding i"),
        Axis("value"),
        [
            Series("ordinary mean", places, [law.mean for law in laws], "muted", "bars"),
            Series("given the event", apart.ravel(), states.ravel(), "sampling", "cloud"),
        ],
    )


def portfolios(current: CurrentRun[Portfolio]) -> Chart:
    """Of a run that draws whole portfolios, which the conditional estimator does not."""
    level, run = current.problem.level, current.run
    if isinstance(run, ChainRun):
        largest, total = np.hstack([chain.trace[1:3, :150] for chain in run.chains])
    else:
        count = current.estimate.samples
        count = count if count <= MOST_DRAWN else 1000
        largest, total = first_draws(current.sampler, current.seed, count).marks
    hit = total > level
    style: Style = "dots" if hit.size <= 60 else "cloud"
    end = max(1.5 * level, float(np.quantile(total, 0.99)), 14)
    which = "" if hit.size == current.estimate.samples else "the first "
    return Chart(
        "Each dot is a portfolio",
        f"The event holds {notation.count(int(hit.sum()))} of {which}"
        f"{notation.counted(hit.size, 'portfolio')}.",
        Axis("total S", range=(0, end)),
        Axis("largest holding", range=(0, end)),
        [
            Series("largest = total", [0, end], [0, end], "exact", "dashed"),
            Series("misses", total[~hit], largest[~hit], "muted", style),
            Series("hits", total[hit], largest[hit], "sampling", style),
        ],
        [Guide("x", level, "level a", control="level")],
    )


def swaps(current: CurrentRun[Portfolio]) -> Chart:
    """The chain's swap alone, from one of its states. Odd moves propose, and even ones decide."""
    laws, values = current.problem.laws, chain_states(current)[0, 0]
    rng, places = np.random.default_rng(current.seed), np.arange(1, len(laws) + 1)
    moves = min(current.moves, 2 * _SWAPS) * (len(laws) > 1)
    summary, proposed, notes = "This portfolio is in the event. No swap is proposed yet.", [], []
    accepted = 0
    for number in range(1, (moves + 1) // 2 + 1):
        i = int(values.argmax())
        j = (i + 1 + int(rng.integers(len(laws) - 1))) % len(laws)
        swapped = values.copy()
        swapped[[i, j]] = values[[j, i]]
        log_r = sum(
            float(laws[k].log_density(swapped[k]) - laws[k].log_density(values[k])) for k in (i, j)
        )
        accept = rng.random() < math.exp(min(log_r, 0))
        role: Role = "rival"
        text = f"r = {notation.from_log(log_r, 2)}"
        summary = f"Proposal {number} swaps holdings {i + 1} and {j + 1}, and has {text}."
        if 2 * number <= moves:
            values, accepted = swapped if accept else values, accepted + accept
            text, role = ("accepted", "sampling") if accept else ("rejected", "bad")
            summary = f"Proposal {number} is {text}. That makes {accepted} accepted so far."
        proposed = [Series("proposal", places[[i, j]], swapped[[i, j]], role, "dots")]
        notes = [Note(j + 1, swapped[j], text, role)]
    return Chart(
        "Propose a swap, then accept or reject it",
        summary,
        Axis("holding i", range=(0.4, len(laws) + 0.9)),
        Axis("value", range=(0, 1.25 * values.max())),
        [Series("present state", places, values, "muted", "bars"), *proposed],
        notes=notes,
        last_move=2 * _SWAPS,
    )


def facts(current: CurrentRun[Portfolio]) -> Facts:
    exact = current.problem.mean_total()
    found = means_of(LARGEST, TOTAL)(current)
    found |= {"Exact mean total": notation.number(exact, 4)} if exact else {}
    return {f"{name}, given the event": value for name, value in found.items()}
