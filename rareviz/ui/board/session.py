"""One visitor's work on one lesson.

The browser asks, and asks again only when it has the reply. Each reply does a short slice
of work, so nothing queues up, and nothing runs on once the settings change or the tab closes.
"""

import math
import time
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from rareviz.engine import runs
from rareviz.engine.verdict import Estimate
from rareviz.errors import InputError
from rareviz.memo import remembered
from rareviz.problems.base import Problem
from rareviz.settings import Setup
from rareviz.ui.board import readout
from rareviz.ui.board.form import Form, own_fault, preset_texts
from rareviz.ui.chart import Chart
from rareviz.ui.charts.repeats import repeats
from rareviz.ui.lesson import ChartMaker, Charts, CurrentRun, Facts, Lesson, Scene

_SECONDS_TO_GROW_TENFOLD = 4  # for a live run
_DRAWS_WORTH_SHARING = 2e6
_FRAME = 0.006  # seconds of simulation in one reply of a live run


@dataclass(frozen=True)
class Request:
    settings: Mapping[str, str]
    running: bool = False
    repeating: bool = False  # showing "repeat 200 times" in place of the lesson's charts
    resets: int = 0
    view: Mapping[str, str] = field(default_factory=dict)  # the switches of presenting.py
    share: str = ""  # an address to draw as a QR code


@remembered
def _crude_estimate(problem: Problem, seed: int, samples: int) -> Estimate:
    return runs.estimate(problem.crude(), samples, seed)


class _RunWithCrude:
    """The chosen method and crude Monte Carlo, kept at equal cost."""

    def __init__(self, setup: Setup, goal: int) -> None:
        self.goal = goal
        self._setup = setup
        self._grown_at = time.monotonic()
        self.run = runs.start(setup.sampler, setup.seed, with_histogram=True)
        self._crude: runs.Run | None = None
        if setup.method.name != "crude":
            with suppress(InputError):  # a crude sample may cost too much
                self._crude = runs.start(setup.problem.crude(), setup.seed)

    def grow(self, most: int, seconds: float) -> None:
        """One frame of a live run, which keeps its pace however many frames a second there are."""
        before, self._grown_at = self._grown_at, time.monotonic()
        passed = min(max(self._grown_at - before, 1 / 60), 0.5)
        self.goal = min(math.ceil(self.goal * 10 ** (passed / _SECONDS_TO_GROW_TENFOLD)), most)
        self.advance(min(seconds, _FRAME))
        self.goal = self.run.samples  # as far as this slice went, so that a pause is immediate

    def advance(self, seconds: float) -> None:
        deadline = time.perf_counter() + seconds / 2  # crude takes the other half
        for _ in self.run.grow_to(self.goal):
            if time.perf_counter() > deadline:
                break

    def crude_estimate(self) -> Estimate | None:
        if self._crude is None:
            return None
        samples = round(self.run.samples * self.run.sampler.cost / self._crude.sampler.cost)
        if samples < 2:
            return None
        if samples * self._crude.sampler.cost < _DRAWS_WORTH_SHARING:
            # To two digits, one crude run serves many places of a dragged slider, and many visitors.
            return _crude_estimate(
                self._setup.problem, self._setup.seed, round(float(f"{samples:.2g}"))
            )
        deque(self._crude.grow_to(samples), maxlen=0)
        return self._crude.estimate()


class _ChartJob:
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


def _facts(scene: Scene, current: CurrentRun[Any]) -> Facts:
    with suppress(InputError):  # they may not apply to a law that was typed in
        return scene.facts(current) if scene.facts else {}
    return {}


def describe(form: Form) -> dict[str, Any]:
    """The part of a reply that needs no run."""
    scene = form.scene
    presets = [(one, preset_texts(form.lesson, scene, one.settings)) for one in scene.presets]
    return {
        "story": scene.key,
        "settings": form.texts,
        "query": form.query,
        "controls": form.controls(),
        "presets": [
            vars(preset) | {"settings": texts, "chosen": texts == form.texts}
            for preset, texts in presets
        ],
        "error": form.error,
        "notices": form.notices,
    }


class BoardSession:
    def __init__(self, lesson: Lesson) -> None:
        self.lesson = lesson
        self.form: Form
        self._started_from: list[tuple[Mapping[str, str], int]] = []
        self._race: _RunWithCrude | None = None
        self._slots: dict[ChartMaker, _ChartJob] = {}
        self._tried_on: object = None
        self._tried: dict[object, tuple[Mapping[str, Any], Estimate]] = {}

    def reply(self, request: Request, seconds: float = 0.06) -> dict[str, Any]:
        if (request.settings, request.resets) not in self._started_from:
            self._start(request)
        form = self.form
        reply = describe(form)
        if form.setup and self._race:
            try:
                reply |= self._work(request, form.setup, self._race, seconds)
            except Exception:
                reply["error"] = own_fault(form.texts)
        return reply

    def _start(self, request: Request) -> None:
        self.form = form = Form(self.lesson, request.settings)
        self._started_from = [(request.settings, request.resets), (form.texts, request.resets)]
        self._race = _RunWithCrude(form.setup, form.values["samples"]) if form.setup else None
        self._slots = {
            maker: self._slots.get(maker) or _ChartJob(maker)
            for maker in (*form.scene.charts, repeats)
        }
        for slot in self._slots.values():
            slot.restart()
        if form.setup and self._tried_on != (form.problem, form.setup.method.name):
            self._tried_on, self._tried = (form.problem, form.setup.method.name), {}

    def _work(
        self, request: Request, setup: Setup, race: _RunWithCrude, seconds: float
    ) -> dict[str, Any]:
        form, most = self.form, runs.most_samples(setup.sampler)
        if request.running and race.run.samples >= race.goal:
            race.grow(most, seconds)
        else:
            race.advance(seconds)
        if race.run.samples < runs.FEWEST_SAMPLES:
            return {"busy": True, "status": "Working towards the first samples…"}

        estimate = race.run.estimate()
        self._remember(setup.tuning, estimate)
        current = CurrentRun(
            setup.problem, setup.method, setup.tuning, form.inputs, setup.seed,
            form.values["samples"], setup.sampler, race.run, estimate, setup.problem.log_exact(),
            list(self._tried.values()),
        )  # fmt: skip
        cards = [
            readout.estimate_card(estimate, "Estimate"),
            readout.exact_card(current.log_exact, estimate),
        ]
        if setup.method.name != "crude":
            cards.append(readout.crude_card(race.crude_estimate()))
        slots = [
            self._slots[maker] for maker in ([repeats] if request.repeating else form.scene.charts)
        ]
        deadline = time.perf_counter() + seconds
        charts = [chart for slot in slots for chart in slot.charts(current, deadline)]
        unfinished, drawing = race.run.samples < race.goal, any(slot.busy for slot in slots)
        status = f"{race.run.samples / race.goal:.0%} of the samples drawn…" if unfinished else ""
        grown = {"samples": str(race.goal)} if race.goal != current.samples else {}
        return {
            "outcome": readout.outcome(estimate, cards, _facts(form.scene, current)),
            "remark": form.scene.remark(current) if form.scene.remark else "",
            "charts": charts,
            "query": form.query | grown,
            "busy": unfinished or drawing,
            "status": status or ("Computing the slower charts…" if drawing else ""),
            "exhausted": race.run.samples >= most,
        }

    def _remember(self, tuning: Mapping[str, Any], estimate: Estimate) -> None:
        key = tuple(tuning.values())
        self._tried.pop(key, None)
        self._tried[key] = tuning, estimate
        if len(self._tried) > 40:
            del self._tried[next(iter(self._tried))]
