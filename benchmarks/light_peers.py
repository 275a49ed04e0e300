"""NumPy peers of the light-tailed kernels. Each is written for one law, where ours take any."""

import math

import numpy as np
from numpy.random import Generator
from scipy.special import beta, expit

from benchmarks.peers import Sums, exp_sums, sums

SUM = {"step": "normal(0,1)", "n": 100, "level": 100}
WALK = {"step": "coin(0.4)", "n": 50, "level": 15}
CLAIMS = {"step": "exponential(1)", "count": "poisson(5)", "level": 45}
MIXTURE = {"step": "normal_mixture(0.4,1.2,0.2,0.8,0.5)", "n": 10, "level": 15}


def conditioned_walk(rng: Generator, size: int) -> Sums:
    level, h = 30, 3.0 ** np.arange(31) - 1
    up_at, log_h = np.append(1, 0.25 * h[2:] / h[1:-1]), np.log(np.maximum(h, 1))
    position, weight, ends = np.ones(size, np.intp), np.zeros(size), []
    while position.size:
        moved = position + 2 * (rng.random(position.size) < up_at[position]) - 1
        weight += log_h[position] - log_h[moved]
        going = moved < level
        ends.append(weight[~going])
        position, weight = moved[going], weight[going]
    return exp_sums(np.concatenate(ends), 1, 0)


def integral(rng: Generator, size: int) -> Sums:
    x = rng.beta(3, 6, size)
    log_x, log_rest = np.log(x), np.log1p(-x)
    return exp_sums(3 * log_x + 8 * log_rest - (2 * log_x + 5 * log_rest), 1, math.log(beta(3, 6)))


def gamma_tail(rng: Generator, size: int) -> Sums:
    shape, level, rate = 3, 20, 0.15
    x = rng.standard_gamma(shape, size)
    return exp_sums(x.compress(x > level * rate), 1 - 1 / rate, -shape * math.log(rate))


def tilted_random_sum(rng: Generator, size: int) -> Sums:
    """θ = 2/3 triples the mean of both the count and the steps. Every step is drawn, as ours are."""
    counts = rng.poisson(15, size)
    running = np.append(0, np.cumsum(rng.standard_exponential(int(counts.sum()))))
    totals = np.diff(running[np.cumsum(counts)], prepend=0)
    return exp_sums(totals[totals > 15], -2, 10)


def tilted_sum(rng: Generator, size: int) -> Sums:
    centred = rng.standard_normal((100, size)).sum(axis=0)
    return exp_sums(centred[centred > 0], -1, -50)


def twisted_walk(rng: Generator, size: int) -> Sums:
    ups = (rng.random((50, size)) < 0.65).sum(axis=0, dtype=float)
    per_down = math.log(0.6 / 0.35)
    return exp_sums(ups[ups > 32], math.log(0.4 / 0.65) - per_down, 50 * per_down)


def tilted_mixture(rng: Generator, size: int) -> Sums:
    theta, means, sds = 3.3, np.array([1.2, 0.8]), np.array([0.2, 0.5])
    shares = np.array([0.4, 0.6]) * np.exp(theta * means + (theta * sds) ** 2 / 2)
    first = rng.random((10, size)) < shares[0] / shares.sum()
    steps = rng.standard_normal((10, size)) * np.where(first, *sds) + np.where(
        first, *(means + theta * sds**2)
    )
    total = steps.sum(axis=0)
    return exp_sums(total[total > 15], -theta, 10 * math.log(shares.sum()))


def steered_sum(rng: Generator, size: int) -> Sums:
    n, total, weight = 100, np.zeros(size), np.zeros(size)
    theta, steering = np.zeros(size), np.ones(size, bool)
    for k in range(n):
        np.copyto(theta, np.clip((n - total) / (n - k), 0, 5), where=steering)
        steering &= (theta > (n - k) ** -0.5) & (theta < 5)
        step = rng.standard_normal(size) + theta
        weight += theta * (theta / 2 - step)
        total += step
    return exp_sums(weight[total > n], 1, 0)


def one_tilt(rng: Generator, size: int) -> Sums:
    n, low, high = 60, -1.0, 0.5
    total = rng.standard_normal((n, size)).sum(axis=0) + n * high
    return exp_sums(total[(total > n * high) | (total <= n * low)], -high, n * high**2 / 2)


def two_tilts(rng: Generator, size: int) -> Sums:
    n, low, high = 60, -0.55, 0.5
    share = expit(n * (low**2 - high**2) / 2)
    total = rng.standard_normal((n, size)).sum(axis=0) + n * np.where(
        rng.random(size) < share, high, low
    )
    total = total[(total > n * high) | (total <= n * low)]
    up, down = (np.exp(theta * total - n * theta**2 / 2) for theta in (high, low))
    return sums(1 / (share * up + (1 - share) * down))


def steered_to_two_sides(rng: Generator, size: int) -> Sums:
    n, low, high = 60, -33, 30
    total, weight = np.zeros(size), np.ones(size)
    for left in range(n, 0, -1):
        down, up = np.clip((low - total) / left, -4, 0), np.clip((high - total) / left, 0, 4)
        share = expit(left * (down * down - up * up) / 2)
        step = rng.standard_normal(size) + np.where(rng.random(size) < share, up, down)
        weight /= share * np.exp(up * (step - up / 2)) + (1 - share) * np.exp(
            down * (step - down / 2)
        )
        total += step
    return sums(weight[(total <= low) | (total > high)])


def disc(rng: Generator, size: int) -> Sums:
    n, theta = 20, 2 - math.sqrt(0.5)
    x, y = rng.standard_normal((2, size)) / math.sqrt(n) + theta
    return exp_sums((x + y)[(x - 2) ** 2 + (y - 2) ** 2 <= 1], -n * theta, n * theta**2)


def stopped_walk(rng: Generator, size: int) -> Sums:
    position, level = np.zeros(size, np.int16), 15
    for _ in range(300):
        rises = (rng.random(position.size) < 0.6).view(np.int8)
        position += rises + rises - 1
        position = position.compress(position < level)
    return sums(np.full(size - position.size, (2 / 3) ** level))


def whole_walk(rng: Generator, size: int) -> Sums:
    position, highest = np.zeros((2, size), np.int16)
    for _ in range(60):
        rises = (rng.random(size) < 0.6).view(np.int8)
        position += rises + rises - 1
        np.maximum(highest, position, out=highest)
    return exp_sums(position[highest >= 15].astype(float), math.log(2 / 3), 0)


def markov_additive(rng: Generator, size: int) -> Sums:
    transition, reward, level = np.array([[0.9, 0.1], [0.4, 0.6]]), np.array([-1, 2]), 40
    theta = math.log(np.roots([0.6, -0.5, -1, 0.9]).real.max())  # det(P·exp(θr) − I) = 0
    matrix = transition * np.exp(theta * reward)
    h = np.array([1, (1 - matrix[0, 0]) / matrix[0, 1]])
    to_one = matrix[:, 1] * h[1] / h
    state, total, ends = np.zeros(size, bool), np.zeros(size, np.int16), []
    while state.size:
        state = rng.random(state.size) < np.where(state, to_one[1], to_one[0])
        total += 3 * state.view(np.int8) - 1
        going = total <= level
        ends.append(total[~going])
        state, total = state[going], total[going]
    return exp_sums(np.concatenate(ends).astype(float), -theta, -math.log(h[1]))
