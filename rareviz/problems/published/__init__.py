"""The tables of T. Gudmundsson's doctoral thesis on rare-event simulation with MCMC (2015).

thesis_tables.csv holds his printed figures. Exact answers are not in it: they are computed.
"""

import csv
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rareviz.problems import problem_named
from rareviz.problems.base import Problem


@dataclass(frozen=True)
class Printed:
    value: float
    batch_sd: float
    batches: int

    @property
    def relative_error(self) -> float:
        """Of the printed mean over all the batches."""
        return self.batch_sd / math.sqrt(self.batches) / self.value

    def differs_from(self, exact: float) -> bool:
        """By more than three standard errors, allowing for four printed digits."""
        return abs(exact / self.value - 1) > 3 * self.relative_error + 5e-4


@dataclass(frozen=True)
class Row:
    problem_name: str
    parameters: dict[str, str]
    batch_samples: int  # a sweep of a chain counts as one
    printed: dict[str, Printed]  # by column: "MCMC" or "importance sampling"

    @property
    def problem(self) -> Problem:
        return problem_named(self.problem_name).of(**self.parameters)


@cache
def tables() -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    with (Path(__file__).parent / "thesis_tables.csv").open(encoding="utf-8") as file:
        for line in csv.DictReader(file):
            printed = {
                name: Printed(
                    float(line[column]), float(line[f"{column}_batch_sd"]), int(line["batches"])
                )
                for column, name in (("mcmc", "MCMC"), ("is", "importance sampling"))
                if line[column]
            }
            parameters = dict(pair.split("=") for pair in line["parameters"].split())
            row = Row(line["problem"], parameters, int(line["batch_samples"]), printed)
            found.setdefault(line["table"], []).append(row)
    return found
