"""State-dependent tilting (Blanchet, Leder and Glynn, 2009): aim afresh at every step."""

import math

from rareviz.engine.jit import kernel
from rareviz.engine.samplers import Draws, Sampler, Theory, trace
from rareviz.engine.streams import Stream
from rareviz.laws.draws import draw
from rareviz.numerics.light_sums import Side
from rareviz.problems.sums import OVERSHOOT, plain_sums
from rareviz.problems.tilts import Tilts, nearest_row, tilts_towards


@kernel
def _steer(
    rng: Stream, out: Draws, tilts: Tilts, mean: float, variance: float, n: int, level: float
) -> None:
    log_ratio, hit, marks, paths = out
    lowest_mean, per_unit, theta, cumulant, laws = tilts
    paths[:, 0] = 0.0
    for i in range(hit.size):
        total, log_weight, steering, row = 0.0, 0.0, True, 0
        for k in range(n):
            if steering:
                needed = (level - total) / (n - k)
                row = nearest_row(needed, lowest_mean, per_unit, theta.size)
                # Once the rest of the way is no longer rare, or is hopeless, keep the last tilt.
                rare = needed > mean and (needed - mean) ** 2 * (n - k) > variance
                steering = rare and row < theta.size - 1
            step = draw(rng, laws[row])
            log_weight += cumulant[row] - theta[row] * step
            total += step
            trace(paths, i, k + 1, total)
        hit[i], log_ratio[i], marks[0, i] = total > level, log_weight, total - level


def steered_sums(side: Side) -> Sampler:
    step, n = side.step, side.n
    if not side.theta:
        return plain_sums(step, n, side.barrier)
    # Near the end of a bounded support the tilted steps are narrow, and steering must go on longer.
    variance = min(step.variance, step.tilted(side.theta).variance)
    aim = side.barrier / n if side.rare and math.isfinite(step.support[1]) else side.aim
    arguments = tilts_towards(step, aim, n), step.mean, variance, n, side.barrier
    return Sampler(_steer, arguments, Theory(), n, (OVERSHOOT,))
