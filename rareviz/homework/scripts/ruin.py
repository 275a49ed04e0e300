"""The script for pages/ruin.md."""

from collections.abc import Mapping
from typing import Any

from rareviz.homework.scripts.parts import AVERAGE, law_draws
from rareviz.problems.ruin import Ruin


def body(problem: Ruin, method: str, tuning: Mapping[str, Any]) -> str:
    theta = tuning.get("theta", 0.0)
    tilted, (level, _), floor = problem.step.tilted(theta), problem.barriers, problem.lowest()[0]
    lowest = floor if floor > -1e300 else "-np.inf"
    return f"""level, floor = {level}, {lowest}  # a path stops beyond either
theta, psi = {theta}, {problem.step.cumulant(theta)}  # psi = ln E exp(theta * step)


def claims(k):  # {problem.claim}, tilted by theta
    {law_draws(tilted.claim)}


def incomes(k):  # {problem.income}, tilted by -theta
    {law_draws(tilted.income)}


position, steps = np.zeros(samples), np.zeros(samples)
walking = np.arange(samples)
while walking.size:
    position[walking] += claims(walking.size) - incomes(walking.size)
    steps[walking] += 1
    walking = walking[(floor < position[walking]) & (position[walking] <= level)]
log_ratio = steps * psi - theta * position
hit = position > level
{AVERAGE}"""
