"""The thesis's printed figures beside ours and the exact ones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rareviz import notation
from rareviz.engine.verdict import Z95
from rareviz.problems.published import Row, tables
from rareviz.ui.chart import Axis, Chart, Guide, Role, Series
from rareviz.ui.scene import Charts, CurrentRun, Facts

_ROLES: dict[str, Role] = {"MCMC": "one", "importance sampling": "four"}


def _with_bars(
    name: str, x: list[float], ratios: list[float], errors: list[float], role: Role
) -> list[Series]:
    middle, half = np.array(ratios), Z95 * np.array(ratios) * errors
    return [
        Series("", x, middle - half, role, "intervals", middle + half),
        Series(name, x, middle, role, "dots"),
    ]


@dataclass(frozen=True)
class Table:
    number: str
    explanation: str  # of why its figures differ from the exact ones, where they do

    @property
    def rows(self) -> list[Row]:
        return tables()[self.number]

    def _row(self, current: CurrentRun[Any]) -> Row:
        return self.rows[int(current.inputs["row"]) - 1]

    def chart(self, current: CurrentRun[Any]) -> Iterator[Charts]:
        exact = []
        for row in self.rows:
            exact.append(math.exp(row.problem.log_exact() or math.nan))
            yield None
        series, differing = [], 0
        for offset, (column, role) in zip((-0.15, 0.15), _ROLES.items(), strict=True):
            found = [
                (k, row.printed[column]) for k, row in enumerate(self.rows) if column in row.printed
            ]
            differing += sum(printed.differs_from(exact[k]) for k, printed in found)
            if found:
                x, ratios = (
                    [k + 1 + offset for k, _ in found],
                    [printed.value / exact[k] for k, printed in found],
                )
                series += _with_bars(
                    f"printed {column}",
                    x,
                    ratios,
                    [printed.relative_error for _, printed in found],
                    role,
                )
        here, ours = current.inputs["row"], current.estimate
        if ours.log_value is not None:
            ratio = math.exp(ours.log_value) / exact[here - 1]
            series += _with_bars("ours", [here], [ratio], [ours.relative_error or 0], "sampling")
        entries = sum(len(row.printed) for row in self.rows)
        yield Chart(
            f"Table {self.number} against the exact answers",
            f"{differing} of its {entries} entries differ by more than three standard errors; "
            "the bars are 95% intervals.",
            Axis("row", range=(0.5, len(self.rows) + 0.5)),
            Axis("value ÷ exact"),
            series,
            [Guide("y", 1, "exact")],
        )

    def facts(self, current: CurrentRun[Any]) -> Facts:
        row, error = self._row(current), current.estimate.relative_error
        found = {"Row": " ".join(f"{name}={value}" for name, value in row.parameters.items())}
        for column, printed in row.printed.items():
            spread = notation.percent(printed.batch_sd / printed.value)
            value = notation.number(
                printed.value, max(4, notation.digits_for(printed.relative_error) - 2)
            )
            found[f"Printed {column}"] = f"{value} ± {spread} a batch"
        if error:
            scaled = error * math.sqrt(current.estimate.samples / row.batch_samples)
            found[f"Ours in a batch of {notation.count(row.batch_samples)}"] = (
                f"± {notation.percent(scaled)}"
            )
        return found

    def remark(self, current: CurrentRun[Any]) -> str:
        exact = math.exp(current.log_exact or math.nan)
        gaps = [
            f"The printed {column} value is {printed.value / exact:.3f} times the exact one. "
            for column, printed in self._row(current).printed.items()
            if printed.differs_from(exact)
        ]
        return (
            "".join(gaps) + self.explanation
            if gaps
            else "The printed values agree with the exact one, within their errors."
        )
