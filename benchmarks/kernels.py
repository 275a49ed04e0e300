"""Each kernel, through `rareviz.run`, beside well-vectorised NumPy on as many threads."""

import math
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

import rareviz
from benchmarks import light_peers, peers


@dataclass(frozen=True)
class Case:
    problem: str
    method: str
    samples: int
    peer: peers.Peer | None = None
    block: int = 2**15
    parameters: dict[str, Any] = field(default_factory=dict)

    def ours(self, threads: int) -> rareviz.Result:
        return rareviz.run(
            self.problem, self.method, samples=self.samples, threads=threads, **self.parameters
        )

    def theirs(self, threads: int) -> float:
        def block(number: int) -> float:
            assert self.peer
            return self.peer(np.random.Generator(np.random.SFC64(number)), self.block)[0]

        with ThreadPoolExecutor(threads) as pool:
            mean = sum(pool.map(block, range(self.samples // self.block))) / self.samples
        return 1 / mean if self.method == "mcmc" else mean


CORE = [
    Case("exponential-tail", "tilt", 2**25, peers.exponential_tail, 2**16),
    Case("walk-overflow", "twist", 2**21, peers.walk_overflow, 2**17),
    Case("gaussian-tail", "shift", 2**25, peers.gaussian_tail, 2**16),
    Case("ruin", "siegmund", 2**16, peers.ruin),
    Case(
        "sum-tail", "mcmc", 2**22, peers.gibbs, 2**20, {"step": "pareto(2,1)", "n": 5, "level": 100}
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
GROUPS = {"core": CORE, "light": LIGHT_TAILS}


def best_seconds(*contestants: Callable[[], object], rounds: int = 5) -> list[float]:
    """Taking turns, so that a busy spell on the machine hits all alike."""
    best = [math.inf] * len(contestants)
    for _ in range(rounds):
        for i, contestant in enumerate(contestants):
            started = time.perf_counter()
            contestant()
            best[i] = min(best[i], time.perf_counter() - started)
    return best


def compare(case: Case) -> list[float]:
    exact = case.ours(1).log10_exact
    assert exact is not None and abs(math.log10(case.theirs(1)) - exact) < 0.02, "the peer is wrong"
    one, peer_one, two, peer_two = best_seconds(
        *(partial(side, threads) for threads in (1, 2) for side in (case.ours, case.theirs))
    )
    print(
        f"{case.problem + ' ' + case.method:<32}{one / case.samples * 1e9:>10.1f}"
        f"{peer_one / one:>11.2f}×{peer_two / two:>11.2f}×{one / two:>12.2f}×"
    )
    return [peer_one / one, peer_two / two, one / two]


def main() -> None:
    for group in sys.argv[1:] or GROUPS:
        print(f"{group:<32}{'ns/sample':>10}{'1 thread':>12}{'2 threads':>12}{'2nd thread':>13}")
        columns = zip(*map(compare, GROUPS[group]), strict=True)
        one, two, gain = map(statistics.geometric_mean, columns)
        print(f"{'geometric mean':<42}{one:>11.2f}×{two:>11.2f}×{gain:>12.2f}×\n")


if __name__ == "__main__":
    main()
