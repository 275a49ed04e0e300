"""P(Y₁ + … + Yₙ > level) for independent steps with one law."""

from dataclasses import dataclass
from typing import Annotated

from rareviz.engine.samplers import CRUDE, ChainSampler, Sampler
from rareviz.errors import InputError
from rareviz.laws.base import Law
from rareviz.laws.text import HEAVY
from rareviz.memo import remembered
from rareviz.numerics import log_grid
from rareviz.parameters import Distribution, Number
from rareviz.problems.base import BurnIn, Problem, check_depth, method
from rareviz.problems.sum_tail import gibbs, tilting


@remembered
def _table(step: Law, n: int, top: float, resolution: int) -> log_grid.Table:
    return log_grid.add_copies(log_grid.tabulate(step, top, resolution), n)


@dataclass(frozen=True)
class SumTail(Problem):
    name = "sum-tail"
    quantity = "P(Y₁ + … + Yₙ > level)"

    step: Annotated[Law, Distribution("Step law", "pareto(2,1)", HEAVY)]
    n: Annotated[int, Number("Steps n", 5, 1, 10_000, slider=(1, 100), whole=True)]
    level: Annotated[float, Number("Level a", 100, -1e15, 1e15, slider=(1, 1e5), log=True)]

    def __post_init__(self) -> None:
        if not self.step.heavy:
            raise InputError(f"step: {self.step} is light-tailed; Weibull needs a shape below 1.")
        check_depth(float(self.step.log_tail(self.level)))

    def log_exact(self) -> float | None:
        if self.n == 1 or self.level <= 0:
            return float(self.step.log_tail(self.level))
        top = log_grid.top_for(self.level)
        return log_grid.settled_tail(lambda fine: _table(self.step, self.n, top, fine), self.level)

    @method("Gibbs sampler")
    def mcmc(self, burn_in: BurnIn) -> ChainSampler:
        return gibbs.heavy_chains(self.step, self.n, self.level, burn_in)

    @method("Crude")
    def crude(self) -> Sampler:
        arguments = self.step.packed, 0.0, 0.0, self.n, self.level
        return Sampler(tilting.tilted_sums, arguments, CRUDE, self.n)
