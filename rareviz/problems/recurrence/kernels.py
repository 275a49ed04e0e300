"""Xₘ = Σ Cₖ·Bₖ, where Cₖ = Aₖ₊₁⋯Aₘ: given the multipliers, a weighted sum of the innovations."""

import math

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.jit import inline, kernel
from rareviz.engine.samplers import Draws, Sweeps, trace
from rareviz.engine.streams import Stream
from rareviz.laws.draws import draw
from rareviz.laws.formulas import log_tail
from rareviz.laws.packed import Packed, is_discrete
from rareviz.laws.special import log_add
from rareviz.laws.truncated import draw_above
from rareviz.problems.heavy.rivals import mixed_step
from rareviz.problems.heavy.weighted import carry_jump, log_alone, log_one_jump, ranked, sweep


@kernel
def crude(
    rng: Stream, out: Draws, multiplier: Packed, innovation: Packed, periods: int, level: float
) -> None:
    log_ratio, hit, _, paths = out
    paths[:, 0] = 0.0
    for i in range(hit.size):
        x = 0.0
        for k in range(periods):
            x = draw(rng, multiplier) * x + draw(rng, innovation)
            trace(paths, i, k + 1, x)
        hit[i], log_ratio[i] = x > level, 0.0


@inline
def _fill_scales(scales: Floats, multipliers: Floats) -> None:
    product = 1.0
    for k in range(scales.size - 1, -1, -1):
        scales[k] = product
        product *= multipliers[k]


@kernel
def mixture(
    rng: Stream,
    out: Draws,
    multiplier: Packed,
    innovation: Packed,
    periods: int,
    level: float,
    fraction: float,
) -> None:
    """Blanchet, Hult and Leder: draw the multipliers, then force a jump where it would count most."""
    log_ratio, hit, _, paths = out
    multipliers, scales, jump_chance = np.empty(periods), np.empty(periods), np.empty(periods)
    paths[:, 0] = 0.0
    for i in range(hit.size):
        for k in range(periods):
            multipliers[k] = draw(rng, multiplier)
        _fill_scales(scales, multipliers)
        from_here_on = -math.inf
        for k in range(periods - 1, -1, -1):
            here = log_tail(innovation, level / scales[k])
            from_here_on = log_add(from_here_on, here)
            jump_chance[k] = min(math.exp(here - from_here_on), 0.9)
        x = log_weight = 0.0
        for k in range(periods):
            x *= multipliers[k]
            gap = level / scales[k] - x
            if gap < 0:
                x += draw(rng, innovation)
            elif k == periods - 1:
                x += draw_above(rng, innovation, gap)
                log_weight += log_tail(innovation, gap)
            else:
                value, log_step = mixed_step(rng, innovation, jump_chance[k], fraction * gap)
                x, log_weight = x + value, log_weight + log_step
            trace(paths, i, k + 1, x)
        hit[i], log_ratio[i] = True, log_weight


@inline
def _redraw_multipliers(
    rng: Stream,
    multipliers: Floats,
    values: Floats,
    law: Packed,
    scales: Floats,
    later: Floats,
    level: float,
) -> float:
    """Gibbs for each A, given that Xₘ stays above the level. Returns Aₘ·Xₘ₋₁."""
    total = 0.0
    for k in range(values.size - 1, -1, -1):
        total += scales[k] * values[k]
        later[k] = total
    carried = 0.0
    for k in range(1, values.size):
        before = carried + values[k - 1]
        if not is_discrete(law):
            multipliers[k] = draw_above(rng, law, (level - later[k]) / (scales[k] * before))
        carried = multipliers[k] * before
    return carried


@kernel
def chain(
    rng: Stream,
    state: Floats,
    out: Sweeps,
    multiplier: Packed,
    innovations: Packed,
    level: float,
    carry: bool,
) -> None:
    """The state is the multipliers, then the innovations."""
    periods = innovations.size
    multipliers, values = state[:periods], state[periods:]
    scales, later = np.empty(periods), np.empty(periods)
    _fill_scales(scales, multipliers)
    for t in range(out.log_term.size):
        sweep(rng, values, innovations, scales, later, level)
        if carry:
            carry_jump(rng, values, innovations, scales)
        carried = _redraw_multipliers(rng, multipliers, values, multiplier, scales, later, level)
        _fill_scales(scales, multipliers)
        holder, largest, second, rest = ranked(values, scales)
        if carry:  # V: any multipliers, and given them, one term above the level alone
            log_chance = log_alone(innovations[0], scales[holder], second, rest, level)
            out.log_term[t] = log_chance - log_one_jump(innovations, scales, level)
        else:  # V: the last innovation above the level alone
            out.log_term[t] = -log_tail(innovations[0], level - carried)
        out.watched[0, t], out.watched[1, t] = level / (largest + rest), holder + 1
