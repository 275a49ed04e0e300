"""State-dependent tilting (Blanchet, Leder and Glynn, 2009): aim afresh at every step."""

import math

import numpy as np

from rareviz.convolution.light_sums import Side
from rareviz.engine.jit import kernel
from rareviz.engine.samplers import BlockSampler, Draws, Sampler, Theory, blanks, trace_block
from rareviz.engine.streams import Stream
from rareviz.laws.draws import fill_each
from rareviz.problems.sums import OVERSHOOT, plain_sums
from rareviz.problems.tilts import Tilts, look_up, tilts_towards


@kernel
def _steer(
    rng: Stream,
    out: Draws,
    block: int,
    tilts: Tilts,
    mean: float,
    variance: float,
    n: int,
    level: float,
) -> None:
    log_ratio, hit, marks, paths = out
    total, aim, theta, cumulant, steps = blanks(5, block)
    rows, steering = np.empty(block, np.int64), np.empty(block, np.bool_)
    hopeless = tilts.lowest_mean + (tilts.theta.size - 1.5) / tilts.per_unit  # the last row's
    paths[:, 0] = 0.0
    for first in range(0, hit.size, block):
        log_weight = log_ratio[first : first + block]
        total[:], log_weight[:], steering[:] = 0.0, 0.0, True
        for k in range(n):
            for i in range(block):
                needed = (level - total[i]) / (n - k)
                aim[i] = needed if steering[i] else aim[i]
                # Once the rest of the way is no longer rare, or is hopeless, keep the last tilt.
                rare = (needed > mean) & ((needed - mean) ** 2 * (n - k) > variance)
                steering[i] &= rare & (needed < hopeless)
            look_up(tilts, aim, rows, theta, cumulant)
            fill_each(rng, tilts.laws, rows, steps)
            for i in range(block):
                log_weight[i] += cumulant[i] - theta[i] * steps[i]
                total[i] += steps[i]
            trace_block(paths, first, k + 1, total)
        for i in range(block):
            hit[first + i], marks[0, first + i] = total[i] > level, total[i] - level


def steered_sums(side: Side) -> Sampler:
    step, n = side.step, side.n
    if not side.theta:
        return plain_sums(step, n, side.barrier)
    # Near the end of a bounded support the tilted steps are narrow, and steering must go on longer.
    variance = min(step.variance, step.tilted(side.theta).variance)
    aim = side.barrier / n if side.rare and math.isfinite(step.support[1]) else side.aim
    arguments = tilts_towards(step, aim, n), step.mean, variance, n, side.barrier
    return BlockSampler(_steer, arguments, Theory(), n, (OVERSHOOT,))
