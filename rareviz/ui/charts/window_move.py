"""A figure that plays: Metropolis-Hastings on the pulled path, one window move at a time."""

import math

import numpy as np

from rareviz import notation
from rareviz.arrays import Floats
from rareviz.problems.path_expectation import PathExpectation
from rareviz.ui.chart import Axis, Chart, Note, Role, Series
from rareviz.ui.charts.chain_states import chain_states
from rareviz.ui.charts.path_samplers import POSITION, TIME
from rareviz.ui.charts.playing import padded
from rareviz.ui.scene import CurrentRun

_PROPOSALS = 20


def propose(
    problem: PathExpectation, path: Floats, longest: float, rng: np.random.Generator
) -> tuple[slice, Floats, float]:
    """The window, the proposed path and ln r. The kernel draws the same, but keeps no proposal."""
    n, likeliest = problem.n, problem.likeliest_path()
    length = int(rng.integers(2, max(round(longest * n), 2) + 1))
    first = int(np.clip(rng.integers(1 - length, n), 0, n - length))
    window, new = slice(first, first + length + 1), path.copy()
    noise = rng.standard_normal(length) / n
    bridge = np.append(0, np.cumsum(noise - noise.mean()))
    gaps = (path - likeliest)[window]
    new[window] = likeliest[window] + np.linspace(gaps[0], gaps[-1], length + 1) + bridge

    def log_target_over_proposal(x: Floats) -> float:
        noises = x[1:] - (1 - problem.pull / n) * x[:-1]
        return float(n * n * ((np.diff(x - likeliest) ** 2).sum() - (noises**2).sum()) / 2)

    return window, new, log_target_over_proposal(new) - log_target_over_proposal(path)


def window_moves(current: CurrentRun[PathExpectation]) -> Chart:
    """Odd moves propose, and even ones decide."""
    problem, path = current.problem, chain_states(current)[0, 0]
    rng, times = np.random.default_rng(current.seed), np.linspace(0, 1, problem.n + 1)
    moves, span = (
        min(current.moves, 2 * _PROPOSALS),
        padded(np.append(path, [-0.1, path[-1] + 0.1])),
    )
    summary, proposed, notes = "The chain's state is this whole path.", [], []
    accepted = 0
    for number in range(1, (moves + 1) // 2 + 1):
        window, new, log_r = propose(problem, path, current.tuning.get("window", 1), rng)
        accept = rng.random() < math.exp(min(log_r, 0))
        role: Role = "rival"
        text = f"r = {notation.from_log(log_r, 2)}"
        summary = f"Proposal {number} has {text}."
        if 2 * number <= moves:
            path, accepted = new if accept else path, accepted + accept
            text, role = ("accepted", "sampling") if accept else ("rejected", "bad")
            summary = f"Proposal {number} is {text}. That makes {accepted} accepted so far."
        x, y = times[window], new[window]
        proposed = [
            Series("proposal", x, y, role, "dashed"),
            Series("", x[[0, -1]], y[[0, -1]], role, "dots"),
        ]
        notes = [Note(x[x.size // 2], y[x.size // 2], text, role)]
    return Chart(
        "Propose a new stretch, then accept or reject it",
        summary,
        Axis(TIME.title, range=(0, 1.02)),
        Axis(POSITION.title, range=span),
        [Series("present path", times, path, "sampling"), *proposed],
        notes=notes,
        last_move=2 * _PROPOSALS,
    )
