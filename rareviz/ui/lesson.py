"""What a file in pages/ declares: its words, its controls and its choice of charts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from rareviz.engine.runs import AnySampler, Run
from rareviz.engine.verdict import Estimate
from rareviz.laws.base import Range
from rareviz.parameters import Parameter
from rareviz.problems.base import Method, Problem
from rareviz.ui.chart import Chart

Model = TypeVar("Model", bound=Problem, covariant=True)


@dataclass(frozen=True)
class CurrentRun(Generic[Model]):
    """The run on the screen: all that a chart may draw on."""

    problem: Model
    method: Method
    tuning: Mapping[str, Any]
    inputs: Mapping[str, Any]
    seed: int
    samples: int  # as set; a live run has gone beyond
    sampler: AnySampler
    run: Run
    estimate: Estimate
    log_exact: float | None
    earlier: Sequence[tuple[Mapping[str, Any], Estimate]]  # other tunings tried on this problem


Charts = Chart | list[Chart] | None
# A chart that takes long is a generator: it yields None as it works, and charts when it has some.
ChartMaker = Callable[[CurrentRun[Any]], Charts | Iterator[Charts]]
Facts = dict[str, str]


@dataclass(frozen=True)
class Preset:
    label: str
    watch: str  # one sentence on what to look for
    settings: Mapping[str, object] = field(default_factory=dict)  # changes to the scene's defaults


@dataclass(frozen=True, kw_only=True)
class Scene:
    """One problem, told one way. A lesson with several offers them under the URL key `story`."""

    problem: type[Problem]
    question: str  # in LaTeX
    controls: Sequence[str]  # always in view, in this order; the rest are under "More settings"
    presets: Sequence[Preset]
    charts: Sequence[ChartMaker]
    key: str = ""
    label: str = ""
    methods: Sequence[str] = ()  # the first is the default; empty for all of the problem's
    defaults: Mapping[str, object] = field(default_factory=dict)
    sliders: Mapping[str, Range] = field(default_factory=dict)  # in place of the declared ones
    labels: Mapping[str, str] = field(default_factory=dict)
    facts: Callable[[CurrentRun[Any]], Facts] | None = None
    remark: Callable[[CurrentRun[Any]], str] | None = None  # a paragraph under the numbers
    inputs: Mapping[str, Parameter] = field(default_factory=dict)  # the scene's own controls
    # Parameters that are functions of the controls which those functions name as arguments.
    derived: Mapping[str, Callable[..., object]] = field(default_factory=dict)
    laws: Mapping[str, Sequence[str]] = field(
        default_factory=dict
    )  # menus, in place of all families
    hidden: Sequence[str] = ()  # parameters that keep their default and get no control


@dataclass(frozen=True, kw_only=True)
class Page:
    path: str
    title: str
    idea: str  # one sentence, for the map of the course
    body: Callable[[], None] | None = None  # anything further, drawn with Streamlit


@dataclass(frozen=True, kw_only=True)
class Lesson(Page):
    scenes: Sequence[Scene]
    derivation: str  # Markdown with LaTeX
    has_script: bool = False  # whether homework/scripts.py can write it out in NumPy
