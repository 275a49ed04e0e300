"""The kernel of crude Monte Carlo and of Siegmund's algorithm: one path after another."""

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.jit import kernel, seldom
from rareviz.engine.samplers import Draws, trace
from rareviz.engine.streams import Stream, exponential
from rareviz.laws.draws import draw, fill
from rareviz.laws.packed import Packed

BLOCK = 1024  # steps drawn at once; one path starts where the last has stopped


@kernel
def fill_incomes(rng: Stream, income: Packed, damping: float, least: float, out: Floats) -> None:
    """Keeping a draw y with the chance exp(−damping·(y − least)) tilts it by −damping."""
    fill(rng, income, out)
    if damping:
        for i in range(out.size):
            while exponential(rng) < damping * (out[i] - least):
                out[i] = draw(rng, income)


@kernel
def walk(
    rng: Stream,
    out: Draws,
    claim: Packed,
    income: Packed,
    damping: float,
    least: float,
    theta: float,
    cumulant: float,
    level: float,
    floor: float,
    horizon: int,
) -> None:
    """`claim` is already tilted by θ, and `income` with its damping by −θ. A horizon of 0 is none."""
    log_ratio, hit, marks, paths = out
    claims, incomes = np.empty(BLOCK), np.empty(BLOCK)
    i, position, steps = 0, 0.0, 0
    paths[:, 0] = position
    while True:
        fill(rng, claim, claims)
        fill_incomes(rng, income, damping, least, incomes)
        for k in range(claims.size):
            position += claims[k] - incomes[k]
            steps += 1
            trace(paths, i, steps, position)
            if seldom(position > level or position <= floor or steps == horizon):
                hit[i] = position > level
                log_ratio[i] = steps * cumulant - theta * position
                marks[0, i] = steps
                i, position, steps = i + 1, 0.0, 0
                if i == hit.size:
                    return
