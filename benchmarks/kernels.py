"""Each kernel, through `rareviz.run`, beside well-vectorised NumPy on as many threads."""

import math
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

import rareviz
from benchmarks import heavy_peers, light_peers, peers
from rareviz.engine.streams import normals, stream


@dataclass(frozen=True)
class Case:
    problem: str
    method: str
    samples: int
    peer: peers.Peer
    block: int = 2**15
    parameters: dict[str, Any] = field(default_factory=dict)
    # A chain with no NumPy twin meets a NumPy importance sampler, on the time to an equal error.
    at_equal_error: bool = False

    def ours(self, threads: int) -> rareviz.Result:
        return rareviz.run(
            self.problem, self.method, samples=self.samples, threads=threads, **self.parameters
        )

    def theirs(self, threads: int) -> peers.Sums:
        """The mean of the peer's values, and their variance ÷ mean²."""

        def block(number: int) -> peers.Sums:
            return self.peer(np.random.Generator(np.random.SFC64(number)), self.block)

        with ThreadPoolExecutor(threads) as pool:
            mean, square = (
                np.sum(list(pool.map(block, range(self.samples // self.block))), axis=0)
                / self.samples
            )
        return mean, square / mean**2 - 1


CORE = [
    Case("exponential-tail", "tilt", 2**26, peers.exponential_tail, 2**16),
    Case("walk-overflow", "twist", 2**21, peers.walk_overflow, 2**17),
    Case("gaussian-tail", "shift", 2**26, peers.gaussian_tail, 2**16),
    Case("ruin", "siegmund", 2**16, peers.ruin),
    Case(
        "sum-tail", "mcmc", 2**23, peers.gibbs, 2**20, {"step": "pareto(2,1)", "n": 5, "level": 100}
    ),
]


LIGHT_TAILS = [
    Case("walk-overflow", "zero-variance", 2**19, light_peers.conditioned_walk, 2**16),
    Case("integral", "importance", 2**21, light_peers.integral),
    Case("sum-tail", "tilt", 2**18, light_peers.tilted_sum, 2**11, light_peers.SUM),
    Case("sum-tail", "state-dependent", 2**17, light_peers.steered_sum, 2**14, light_peers.SUM),
    Case("two-sided", "two-tilts", 2**18, light_peers.two_tilts, 2**11),
    Case("two-sided", "state-dependent", 2**16, light_peers.steered_to_two_sides, 2**14),
    Case("disc", "tilt", 2**22, light_peers.disc),
    Case("long-horizon", "stopped", 2**18, light_peers.stopped_walk),
    Case("markov-additive", "tilt", 2**18, light_peers.markov_additive),
]
HEAVY_TAILS = [
    Case("sum-tail", "conditional", 2**22, heavy_peers.conditional, 2**14),
    Case("sum-tail", "mixture", 2**20, heavy_peers.mixture, 2**15, {"fraction": 0.8}),
    Case("sum-tail", "hazard-twist", 2**21, heavy_peers.hazard_twist, 2**14),
    Case("random-sum", "conditional", 2**20, heavy_peers.random_conditional, 2**13),
    Case("portfolio", "conditional", 2**19, heavy_peers.portfolio, 2**13),
    Case("recurrence", "mixture", 2**19, heavy_peers.recurrence, 2**14, {"fraction": 0.8}),
    Case("path-expectation", "tilt", 2**19, heavy_peers.pulled_path, 2**12),
    Case("birth-death", "tilt", 2**16, heavy_peers.birth_death, 2**14),
]
CHAINS = [
    Case("sum-tail", "mcmc", 2**18, light_peers.tilted_mixture, 2**12, light_peers.MIXTURE, True),
    Case("random-sum", "mcmc", 2**19, heavy_peers.random_conditional, 2**13, {}, True),
    Case("portfolio", "mcmc", 2**19, heavy_peers.portfolio, 2**13, {}, True),
    Case("recurrence", "mcmc", 2**18, heavy_peers.recurrence, 2**14, {}, True),
    Case(
        "recurrence",
        "mcmc-plain",
        2**18,
        partial(heavy_peers.recurrence, level=10),
        2**14,
        {"level": 10},
        True,
    ),
    Case("path-expectation", "mcmc", 2**18, heavy_peers.pulled_path, 2**12, {}, True),
    Case("birth-death", "mcmc", 2**15, heavy_peers.birth_death, 2**14, {}, True),
]
GROUPS = {"core": CORE, "light": LIGHT_TAILS, "heavy": HEAVY_TAILS, "chains": CHAINS}


def best_seconds(*contestants: Callable[[], object], rounds: int = 15) -> list[float]:
    """Taking turns, so that a busy spell on the machine hits all alike."""
    best = [math.inf] * len(contestants)
    for _ in range(rounds):
        for i, contestant in enumerate(contestants):
            started = time.perf_counter()
            contestant()
            best[i] = min(best[i], time.perf_counter() - started)
    return best


def compare(case: Case) -> list[float]:
    ours, (mean, variance) = case.ours(1), case.theirs(1)
    assert ours.log10_exact is not None and ours.relative_error is not None
    inverted = case.method == "mcmc" and not case.at_equal_error
    assert abs(math.log10(mean) * (-1 if inverted else 1) - ours.log10_exact) < 0.02, (
        "the peer is wrong"
    )
    one, peer_one, two, peer_two = best_seconds(
        *(partial(side, threads) for threads in (1, 2) for side in (case.ours, case.theirs))
    )
    if case.at_equal_error:
        longer = variance / (ours.samples * ours.relative_error**2)
        peer_one, peer_two = peer_one * longer, peer_two * longer
    print(
        f"{case.problem + ' ' + case.method:<32}{one / case.samples * 1e9:>10.1f}"
        f"{peer_one / one:>11.2f}×{peer_two / two:>11.2f}×{one / two:>12.2f}×"
    )
    return [peer_one / one, peer_two / two, one / two]


def main() -> None:
    for group in sys.argv[1:] or GROUPS:
        if group == "core":
            gaussian_limits()
        print(f"{group:<32}{'ns/sample':>10}{'1 thread':>12}{'2 threads':>12}{'2nd thread':>13}")
        columns = zip(*map(compare, GROUPS[group]), strict=True)
        one, two, gain = map(statistics.geometric_mean, columns)
        print(f"{'geometric mean':<42}{one:>11.2f}×{two:>11.2f}×{gain:>12.2f}×\n")


def gaussian_limits() -> None:
    """The Gaussian tail on one thread, beside bare random numbers and beside OpenTURNS."""
    samples, block = 2**26, np.empty(2**16)
    ours, numpy = stream(1, 0), np.random.Generator(np.random.SFC64(1))

    def repeatedly(fill: Callable[[], object]) -> Callable[[], object]:
        return lambda: [fill() for _ in range(samples // block.size)]

    whole, own_numbers, numpy_numbers = best_seconds(
        lambda: rareviz.run("gaussian-tail", samples=samples, threads=1),
        repeatedly(lambda: normals(ours, block)),
        repeatedly(lambda: numpy.standard_normal(out=block)),
    )
    print(
        f"Gaussian tail: {whole / own_numbers:.2f}× the time of our own bare normals, "
        f"{whole / numpy_numbers:.2f}× that of NumPy's"
    )
    if not find_spec("openturns"):
        print("For the comparison with OpenTURNS: pip install openturns")
        return
    fewer = 2**20
    print(
        "OpenTURNS takes "
        f"{best_seconds(lambda: peers.openturns_tail(fewer))[0] / fewer / (whole / samples):.0f}× "
        "as long"
    )


if __name__ == "__main__":
    main()
