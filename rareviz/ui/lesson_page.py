"""Draws a lesson with Streamlit."""

import re
import time

import streamlit as st

from rareviz.homework.questions import of_lesson
from rareviz.homework.scripts import script
from rareviz.ui import presenting, warmup
from rareviz.ui.bench import Bench, Request
from rareviz.ui.board import latest_request, show_board
from rareviz.ui.lesson import Lesson
from rareviz.ui.pacing import PACER
from rareviz.ui.questions import show_question

_STREAMLITS_OWN_SECONDS = 0.01  # of each reply
_CODE = "Take the code"
_COMPILING = "Compiling this lesson's kernels. This takes a few seconds, on the first start only."


def show_lesson(lesson: Lesson) -> None:
    bench = st.session_state.get("bench")
    if bench is None or bench.lesson.path != lesson.path:
        bench = st.session_state["bench"] = Bench(lesson)
    heading, notice = st.container(key="lesson-heading"), st.empty()
    if not warmup.is_warm(lesson.path):
        notice.info(_COMPILING)
    bench.follow(_request(lesson)[1])
    heading.markdown(f"## {lesson.title}\n\n${_breakable(bench.form.scene.question)}$")
    _show_board(bench)
    notice.empty()
    if lesson.body:
        lesson.body()
    _show_tabs(bench)


def _breakable(formula: str) -> str:
    """KaTeX never breaks a line inside words, and a phone needs it to."""
    return re.sub(
        r"\\text\{[^{}]*\}", lambda words: words[0].replace(" ", r" }\allowbreak\text{"), formula
    )


def _request(lesson: Lesson) -> tuple[str | None, Request]:
    """The board's latest; on arrival, the address, or else where this visitor left the lesson."""
    if latest := latest_request(f"board-{lesson.path}"):
        return latest
    given = st.query_params.to_dict()
    switches = {name: given.pop(name) for name in presenting.SWITCHES if name in given}
    settings = given or st.session_state.get(f"settings-{lesson.path}", {})
    return None, Request(settings, view=st.session_state.get("view", {}) | switches)


@st.fragment
def _show_board(bench: Bench) -> None:
    """All that runs when a slider moves."""
    path, before = bench.lesson.path, bench.form
    ticket, request = _request(bench.lesson)
    bench.follow(request)
    script_in_view = st.session_state.get(f"tabs-{path}") == _CODE
    if bench.form.scene is not before.scene or (script_in_view and bench.form is not before):
        st.rerun()  # the heading or the script is out of date
    started = time.thread_time()
    reply = bench.reply(request, PACER.slice_seconds())
    worked = time.thread_time() - started + _STREAMLITS_OWN_SECONDS
    reply["rest"] = PACER.rest_after(worked, goes_on=request.running or bool(reply.get("busy")))
    view, complaints = presenting.read_switches(request.view)
    st.session_state.update({f"settings-{path}": bench.form.texts, "view": view})
    notices, qr = reply["notices"] + complaints, presenting.qr_code(request.share)
    show_board(
        f"board-{path}", reply | {"ticket": ticket, "view": view, "notices": notices, "qr": qr}
    )


@st.fragment
def _show_tabs(bench: Bench) -> None:
    lesson, form = bench.lesson, bench.form
    labels = ["Derivation", "Questions", *[_CODE] * lesson.has_script]
    derivation, questions, *code = st.tabs(labels, key=f"tabs-{lesson.path}", on_change="rerun")
    if derivation.open:
        derivation.markdown(lesson.derivation, width=900)
    elif questions.open:
        with questions:
            for number, question in enumerate(of_lesson(lesson.path), 1):
                show_question(question, number)
    elif text := form.setup and script(form.setup, form.values["samples"]):
        code[0].download_button(
            "Download the script", text, f"{lesson.path.replace('-', '_')}.py", on_click="ignore"
        )
        code[0].code(text, width=900)
    else:
        code[0].markdown("There is no script for these settings. Choose a preset to see one.")
