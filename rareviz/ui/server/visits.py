"""What to run so that a lesson has called every kernel that it can call."""

from collections.abc import Callable
from functools import partial

from rareviz.ui.board.form import preset_texts
from rareviz.ui.board.session import BoardSession, Request
from rareviz.ui.lesson import Lesson

Visit = Callable[[], object]


def visits(lesson: Lesson) -> list[Visit]:
    """Each preset and each method, as a student would try them, but with few samples."""
    settings: list[dict[str, str]] = []
    for scene in lesson.scenes:
        changes = [preset.settings for preset in scene.presets]
        changes += [{"method": name} for name in scene.methods or scene.problem.methods()]
        for change in changes:
            texts = preset_texts(lesson, scene, {**change, "samples": 200})
            if texts not in settings:
                settings.append(texts)
    return [partial(_visit, lesson, texts) for texts in settings]


def _visit(lesson: Lesson, texts: dict[str, str]) -> None:
    BoardSession(lesson).reply(Request(texts))
