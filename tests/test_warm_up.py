"""The warm-up: its queue, and that it leaves the server nothing to compile."""

import subprocess
import sys

import pytest

from benchmarks import harness
from rareviz.ui.server import warm_queue
from rareviz.ui.server.warm_queue import WarmQueue


def output_of(program):
    """In a process of its own, where no other test has compiled anything."""
    found = subprocess.run(
        [sys.executable, "-c", program], cwd=harness.ROOT, capture_output=True, text=True
    )
    return found.stdout + found.stderr


def test_progress_rises_with_time_and_with_visits_and_then_ends(monkeypatch):
    clock = iter(range(100))
    monkeypatch.setattr(warm_queue.time, "monotonic", lambda: next(clock))
    queue, shares = WarmQueue({"lesson": [print, print]}), []
    for _ in range(2):
        shares += [queue.ask("lesson"), queue.ask("lesson")]
        queue.give_back(queue.take(), visited=True)
    assert shares == sorted(set(shares)) and shares[0] == 0 and 0.5 < shares[2] < shares[3] < 1
    assert queue.ask("lesson") is None and queue.ask("no-such-lesson") is None


def test_lessons_still_waited_for_come_first_in_the_order_of_asking(monkeypatch):
    queue = WarmQueue({name: [name] for name in "abcd"})
    for now, name in [(0, "b"), (100, "d"), (101, "c"), (102, "d"), (103, "c")]:
        monkeypatch.setattr(warm_queue.time, "monotonic", lambda now=now: now)
        queue.ask(name)
    assert [queue.take().visits[0] for _ in range(4)] == list("dcba") and queue.take() is None


@pytest.mark.slow
def test_a_pages_words_and_controls_wait_for_no_kernel():
    program = """
from rareviz.engine.cache.kernel import Kernel
called = []
Kernel.compile = lambda kernel, _: called.append(kernel.__name__)
from rareviz.ui import course
from rareviz.ui.board.conversation import Conversation
from rareviz.ui.board.session import Request
from rareviz.ui.server import app, visits
visits._visit = lambda one, texts, _: Conversation(one).answer_while_compiling(Request(texts), 0)
for lesson in course.lessons():
    for visit in visits.visits(lesson)[1:]:
        visit()
print(len(course.lessons()) > 20, called)
"""
    assert output_of(program) == "True []\n"


@pytest.mark.slow
def test_nothing_compiles_after_the_warm_up():
    """Each lesson starts with nothing loaded, as when it is the first to be asked for."""
    program = """
from rareviz import memo
from rareviz.engine.cache.compiler import Compiler, Kernel
from rareviz.ui import course
from rareviz.ui.board.form import default_texts
from rareviz.ui.board.session import BoardSession, Request
from rareviz.ui.server import visits, warm_queue, warmup

def loaded():
    return {(one, kinds) for one in Kernel.by_identity.values() for kinds in one.signatures}

warmup.plan()
compiler, late = Compiler(), []
for lesson in course.lessons():
    memo.forget()
    for kernel in Kernel.by_identity.values():
        kernel._reset_overloads()
    warmup.work(warm_queue.WarmQueue({"": visits.visits(lesson)}), compiler.code)
    before = loaded()
    assert before
    for scene in lesson.scenes:
        session, start = BoardSession(lesson), default_texts(lesson, scene) | {"samples": "3000"}
        for control in session.reply(Request(start, repeating=True))["controls"]:
            for text, _ in control.get("options", []) if control["name"] != "story" else []:
                session.reply(Request(start | {control["name"]: text}))
    late += [(lesson.path, kernel.__name__) for kernel, _ in loaded() - before]
print(late, [one.__name__ for one in Kernel.by_identity.values() if one.stats.cache_misses])
"""
    assert output_of(program) == "[] []\n"


@pytest.mark.slow
def test_after_rareviz_warm_no_lesson_waits_and_no_page_needs_a_compiler():
    report = output_of("from rareviz import cli; print(cli.main(['warm']))").splitlines()
    assert report[-1] == "0" and report[-2].startswith("The kernels are in ")
    program = """
import rareviz
from rareviz.engine.cache.compiler import Compiler
from rareviz.homework.questions import bank
from rareviz.problems import catalogue
from rareviz.ui.server import warmup
Compiler.code = lambda _, kernel, signature: print(kernel.__name__, signature)
warmup.start()
print(warmup.progress("published"), warmup.finished.wait(600))
for question in bank().values():
    question.task(0)
for name in catalogue():
    rareviz.check(name, "1e-5")
"""
    assert output_of(program) == "None True\n"
