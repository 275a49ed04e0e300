"""Ruin by Pareto claims, from ladder heights, as a careful NumPy user would write it."""

import numpy as np
from numpy.random import Generator

from benchmarks.peers import Sums, sums
from rareviz.laws.untilted import Pareto
from rareviz.problems.ruin.guided import NEAREST, ROW, ideal_table

LEVEL, RATE = 100, 0.8  # the mean claim is 1, so the rate is also ρ
SETTINGS: dict[str, object] = {
    "claim": "pareto(3,2)",
    "income": f"exponential({RATE})",
    "level": LEVEL,
}


def conditional(rng: Generator, size: int) -> Sums:
    count = np.sort(rng.geometric(1 - RATE, size))
    total, largest = np.zeros(size), np.zeros(size)
    for first in np.searchsorted(count, np.arange(1, count[-1]), side="right"):
        heights = 2 * np.expm1(rng.standard_exponential(size - first) / 2)
        total[first:] += heights
        np.maximum(largest[first:], heights, out=largest[first:])
    return sums(RATE * count / (1 + np.maximum(largest, LEVEL - total) / 2) ** 2)


def guided(rng: Generator, size: int) -> Sums:
    """With rareviz's table. Adding its number to each row lets one search serve all rows."""
    shares, table = ideal_table(Pareto(3.0, 2.0), RATE, 128.0)
    totals = (table + np.arange(len(table))[:, None]).ravel()
    x, weight, ends = np.full(size, float(LEVEL)), np.ones(size), []
    while x.size:
        row = np.rint(np.log(np.maximum(x / NEAREST, 1)) / ROW)
        place = np.searchsorted(totals, row + rng.random(x.size), side="right") - 1
        weight *= RATE / (totals[place + 1] - totals[place])
        cell = place % table.shape[1]
        past = cell == shares.size - 1
        ends.append(weight[past] / (1 + x[past] / 2) ** 2)
        x, weight, cell = x[~past], weight[~past], cell[~past]
        width = x * (shares[cell + 1] - shares[cell])
        y = x * shares[cell] + width * rng.random(x.size)
        weight *= width / (1 + y / 2) ** 3
        x -= y
    return sums(np.concatenate(ends))
