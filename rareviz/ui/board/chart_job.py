"""Making charts a slice at a time."""

import time
from collections.abc import Iterator
from typing import Any

from rareviz.errors import InputError
from rareviz.ui.board.form import own_fault
from rareviz.ui.chart import Chart
from rareviz.ui.scene import ChartMaker, Charts, CurrentRun


class ChartJob:
    """The charts of one maker. A slow maker's last charts stay up, dimmed, while it works."""

    def __init__(self, maker: ChartMaker) -> None:
        self._maker = maker
        self._job: Iterator[Charts] | None = None
        self._slow = False
        self._charts: list[dict[str, Any]] = []
        self.stale = True

    @property
    def busy(self) -> bool:
        return self._job is not None

    def restart(self) -> None:
        self._job, self._slow, self.stale = None, False, True

    def charts(self, current: CurrentRun[Any], deadline: float) -> list[dict[str, Any]]:
        latest: Charts = None
        try:
            if not self._slow:
                made = self._maker(current)
                if isinstance(made, Iterator):
                    self._job, self._slow = made, True
                else:
                    latest = made or []
            for made in self._job or ():
                latest = made or latest
                if time.perf_counter() > deadline:
                    break
            else:
                self._job = None
        except InputError:  # this chart has nothing to show at these settings
            latest, self._job = [], None
        except Exception:  # one chart's fault need not cost the visitor the numbers
            own_fault(current.problem)
            latest, self._job = [], None
        if latest is not None or (self.stale and not self.busy):
            charts = [latest] if isinstance(latest, Chart) else latest or []
            self._charts, self.stale = [chart.to_wire() for chart in charts], False
        return [chart | {"stale": self.stale} for chart in self._charts]
