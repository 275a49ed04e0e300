"""Draws a lesson with Streamlit."""

import re
import time

import streamlit as st

from rareviz.homework.questions import of_lesson
from rareviz.homework.scripts import script
from rareviz.ui.board import presenting
from rareviz.ui.board.session import BoardSession, Request
from rareviz.ui.lesson import Lesson
from rareviz.ui.page.component import latest_request, show_board
from rareviz.ui.page.questions import show_question
from rareviz.ui.server import warmup
from rareviz.ui.server.pacing import PACER

_STREAMLITS_OWN_SECONDS = 0.01  # of each reply
_CODE = "Take the code"
_COMPILING = "Compiling this lesson's kernels. This takes a few seconds, on the first start only."


def show_lesson(lesson: Lesson) -> None:
    session = st.session_state.get("session")
    if session is None or session.lesson.path != lesson.path:
        session = st.session_state["session"] = BoardSession(lesson)
    heading, notice = st.container(key="lesson-heading"), st.empty()
    if not warmup.is_warm(lesson.path):
        notice.info(_COMPILING)
    session.follow(_request(lesson)[1])
    heading.markdown(f"## {lesson.title}\n\n${_breakable(session.form.scene.question)}$")
    _show_board(session)
    notice.empty()
    if lesson.body:
        lesson.body()
    _show_tabs(session)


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
def _show_board(session: BoardSession) -> None:
    """All that runs when a slider moves."""
    path, before = session.lesson.path, session.form
    ticket, request = _request(session.lesson)
    session.follow(request)
    script_in_view = st.session_state.get(f"tabs-{path}") == _CODE
    if session.form.scene is not before.scene or (script_in_view and session.form is not before):
        st.rerun()  # the heading or the script is out of date
    started = time.thread_time()
    reply = session.reply(request, PACER.slice_seconds())
    worked = time.thread_time() - started + _STREAMLITS_OWN_SECONDS
    reply["rest"] = PACER.rest_after(worked, goes_on=request.running or bool(reply.get("busy")))
    view, complaints = presenting.read_switches(request.view)
    st.session_state.update({f"settings-{path}": session.form.texts, "view": view})
    notices, qr = reply["notices"] + complaints, presenting.qr_code(request.share)
    show_board(
        f"board-{path}", reply | {"ticket": ticket, "view": view, "notices": notices, "qr": qr}
    )


@st.fragment
def _show_tabs(session: BoardSession) -> None:
    lesson, form = session.lesson, session.form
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
