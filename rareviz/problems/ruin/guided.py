"""Importance sampling of ladder heights, for claims where one big jump is not the whole story.

With the level x away, the ideal law draws the height y in proportion to P(claim > y)·p(x − y). We
tabulate that from a rough p. The weight uses the table's own chances, so its errors cause no bias.
"""

import math

import numpy as np
from scipy.special import expit

from rareviz.arrays import Floats
from rareviz.engine.jit import kernel
from rareviz.engine.runs import check_cost
from rareviz.engine.samplers import Draws, Sampler, Theory, trace
from rareviz.engine.streams import Stream, uniform
from rareviz.errors import InputError
from rareviz.laws.base import Law
from rareviz.laws.formulas import log_tail
from rareviz.laws.packed import Packed
from rareviz.memo import remembered
from rareviz.problems.ruin import pollaczek
from rareviz.problems.ruin.ladder import Ladder, height_log_tail, ladder_log_tail, ladder_of

FARTHEST = 1e6  # the level, in mean claims, up to which the table stays small
ROW, _CELL = 0.02, 0.04  # spacings in ln x, and in the log-odds of y / x
NEAREST = 0.01  # the first row's x, in mean claims


@kernel
def _climb(
    rng: Stream,
    out: Draws,
    claim: Packed,
    ladder: Ladder,
    mean: float,
    rate: float,
    level: float,
    shares: Floats,
    table: Floats,
) -> None:
    for i in range(out.hit.size):
        x, log_ratio, count = level, 0.0, 0
        while True:
            trace(out.paths, i, count, level - x)
            row = table[int(math.log(max(x / (NEAREST * mean), 1.0)) / ROW + 0.5)]
            cell = np.searchsorted(row, uniform(rng), side="right") - 1
            chance = row[cell + 1] - row[cell]
            if cell == shares.size - 1:  # the height passes the level
                break
            width = x * (shares[cell + 1] - shares[cell])
            y = x * shares[cell] + width * uniform(rng)
            log_ratio += log_tail(claim, y) + math.log(rate * width / chance)
            x, count = max(x - y, 1e-300), count + 1
        out.log_ratio[i] = log_ratio + math.log(rate * mean / chance) + height_log_tail(ladder, x)
        out.hit[i] = True


@remembered
def ideal_table(claim: Law, rate: float, top: float) -> tuple[Floats, Floats]:
    """The cells' edges as shares of x; and for each x, the running total of the cells' chances."""
    reach = math.log(top / claim.mean)
    x = NEAREST * claim.mean * np.exp(np.arange(0, reach - math.log(NEAREST) + 2 * ROW, ROW))
    shares = np.concatenate([[0], expit(np.arange(-reach - 3, reach + 3, _CELL)), [1]])
    curve = pollaczek.rough_curve(claim, rate, top)
    known = np.append(0, np.geomspace(x[0] / 10, min(x[-1], curve.edges[-1]), 4000))
    y = np.outer(x, shares)
    log_ideal = claim.log_tail(y) + np.interp(x[:, None] - y, known, curve.log_at(known))
    log_cells = np.logaddexp(log_ideal[:, 1:], log_ideal[:, :-1]) + np.log(np.diff(y) / 2)
    log_past = math.log(claim.mean) + ladder_log_tail(ladder_of(claim), x)
    log_chances = np.column_stack([log_cells, log_past])
    chances = np.exp(log_chances - log_chances.max(axis=1, keepdims=True)) + 1e-10  # none is 0
    totals = np.cumsum(np.column_stack([np.zeros(x.size), chances]), axis=1)
    return shares, totals / totals[:, -1:]


def sampler(claim: Law, rate: float, level: float) -> Sampler:
    is_near = level <= FARTHEST * claim.mean
    rough = pollaczek.log_chance(claim, rate, level, precise=False) if is_near else None
    if rough is None:
        raise InputError(
            "level: it is too far for the table of the method guided. Use conditional."
        )
    heights = (1 - rough) / (1 - rate * claim.mean)
    cost = check_cost(4 * heights, "level is too far, or the drift of claim − income too near 0")
    table = ideal_table(claim, rate, pollaczek.top_for(claim, level))
    arguments = claim.packed, ladder_of(claim), claim.mean, rate, level, *table
    theory = Theory(can_miss=False, second_opinion=(rough, 0.0), unseen=lambda samples: 1 / samples)
    return Sampler(_climb, arguments, theory, cost)
