"""Sums whose steps are all drawn from one law: crude Monte Carlo, and a fixed tilt."""

import numpy as np

from rareviz.engine.jit import kernel
from rareviz.engine.samplers import Draws, trace
from rareviz.engine.streams import Stream
from rareviz.laws.draws import fill
from rareviz.laws.packed import Packed


@kernel
def tilted_sums(
    rng: Stream, out: Draws, tilted: Packed, theta: float, cumulant: float, n: int, level: float
) -> None:
    log_ratio, hit, marks, paths = out
    steps, used = np.empty(512), 512
    for i in range(hit.size):
        total = 0.0
        trace(paths, i, 0, total)
        for k in range(n):
            if used == steps.size:
                fill(rng, tilted, steps)
                used = 0
            total, used = total + steps[used], used + 1
            trace(paths, i, k + 1, total)
        hit[i] = total > level
        log_ratio[i] = n * cumulant - theta * total
        if len(marks):
            marks[0, i] = total - level
