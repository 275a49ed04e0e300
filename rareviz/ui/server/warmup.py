"""Compiling at start-up, by visiting every lesson's presets as a student would."""

import gc
import logging
import threading

from rareviz.ui import course
from rareviz.ui.board.form import preset_texts
from rareviz.ui.board.session import BoardSession, Request

_warm: set[str] = set()
finished = threading.Event()


def is_warm(path: str) -> bool:
    return path in _warm


def start() -> None:
    threading.Thread(target=_warm_all, name="rareviz-warm-up", daemon=True).start()


def _warm_all() -> None:
    for lesson in course.lessons():
        try:
            for scene in lesson.scenes:
                changes = [preset.settings for preset in scene.presets]
                changes += [{"method": name} for name in scene.methods or scene.problem.methods()]
                for change in changes:
                    texts = preset_texts(lesson, scene, {**change, "samples": 200})
                    BoardSession(lesson).reply(Request(texts))
        except Exception:
            logging.getLogger(__name__).exception("Could not warm up %s", lesson.title)
        _warm.add(lesson.path)
    # Compiling leaves so many lasting objects that each full collection would stall every visitor.
    gc.collect()
    gc.freeze()
    finished.set()
