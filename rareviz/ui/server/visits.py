"""What to run so that a lesson has called every kernel that it can call."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from rareviz.engine.tally import Tally
from rareviz.laws.text import FAMILIES, HEAVY_EXAMPLES
from rareviz.parameters import Choice, Distribution, Parameter
from rareviz.ui.board.form import preset_texts, scene_for
from rareviz.ui.board.session import BoardSession, Request
from rareviz.ui.lesson import Lesson
from rareviz.ui.scene import Scene

Visit = Callable[[], object]

_SAMPLES = 500  # with fewer, a typed formula runs no pilot
_SLICE_SECONDS = 0.005
_MOST_SLICES = 200
_LAWS = (*(f"{name}({example})" for name, (*_, example) in FAMILIES.items()), *HEAVY_EXAMPLES)


def visits(lesson: Lesson) -> list[Visit]:
    """Each step and preset, and each method with each law and choice, all with few samples."""
    settings: dict[object, dict[str, str]] = {}
    for scene in lesson.scenes:
        for preset in lesson.stories[scene.key].presets:
            settings[scene.key, preset.label] = _texts(lesson, scene, preset.settings)
        for method in scene.methods or scene.problem.methods():
            settings[scene.key, method] = _texts(lesson, scene, {"method": method})
            for name, option in _options(scene, method):
                texts = _texts(lesson, scene, {"method": method, name: option})
                settings.setdefault((scene.problem, method, name, option), texts)
    steps = [
        partial(_visit, lesson, _texts(lesson, scene_for(lesson, changes), changes), number)
        for number, step in enumerate(lesson.steps, 1)
        for changes in (step.settings, step.explained_settings)
    ]
    explored = (partial(_visit, lesson, texts, 0) for texts in settings.values())
    return [_tally_a_long_run, *steps, *explored]


def _texts(lesson: Lesson, scene: Scene, changes: Mapping[str, object]) -> dict[str, str]:
    return preset_texts(lesson, scene, {**changes, "samples": _SAMPLES})


def _options(scene: Scene, method: str) -> Iterator[tuple[str, str]]:
    controls: dict[str, Parameter] = {
        **scene.problem.parameters(),
        **scene.inputs,
        **scene.problem.methods()[method].tuning,
    }
    for name, control in controls.items():
        if name in scene.hidden or name in scene.derived:
            continue
        if isinstance(control, Choice):
            yield from ((name, option) for option in control.options)
        elif isinstance(control, Distribution):  # a law that is not on the menu may be typed
            yield from ((name, law) for law in (*scene.laws.get(name, ()), *_LAWS))


def _visit(lesson: Lesson, texts: dict[str, str], step: int) -> None:
    session = BoardSession(lesson)
    for _ in range(_MOST_SLICES):  # a chain has nothing to draw until it has burnt in
        reply = session.reply(Request(texts, step), _SLICE_SECONDS)
        if "charts" in reply or not reply.get("busy"):
            break


def _tally_a_long_run() -> None:
    """A short one has only one chunk, and may have no hit."""
    log_ratio, hit, marks = np.zeros(4), np.ones(4, np.bool_), np.zeros((1, 4))
    first = Tally.of(log_ratio, hit, marks, with_histogram=True)
    first.then(Tally.of(log_ratio, hit, marks, before=4, with_histogram=True))
