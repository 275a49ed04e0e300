"""Draws a lesson with Streamlit."""

import re

import streamlit as st

from rareviz.homework.questions import of_lesson
from rareviz.homework.scripts import script
from rareviz.ui.board.form import Form, scene_for
from rareviz.ui.lesson import Lesson
from rareviz.ui.page.component import last_report, show_board
from rareviz.ui.page.questions import show_question

_CODE = "Take the code"


def show_lesson(lesson: Lesson) -> None:
    settings, answered = last_report(lesson.path)
    scene = scene_for(lesson, settings or st.query_params.to_dict())
    st.container(key="lesson-heading").markdown(
        f"## {lesson.title}\n\n${_breakable(scene.question)}$"
    )
    board = st.container()
    if lesson.body:
        lesson.body()
    labels = ["Derivation", "Questions", *[_CODE] * lesson.has_script]
    derivation, questions, *code = st.tabs(labels, key=f"tabs-{lesson.path}", on_change=_count_turn)
    # Each turn to the script asks anew, or it would first be shown for settings long since left.
    enquiry = st.session_state.get("tab turns", 1) if code and code[0].open else 0
    with board:
        show_board(lesson.path, scene.key, enquiry)
    if derivation.open:
        derivation.markdown(lesson.derivation, width=900)
    elif questions.open:
        with questions:
            for number, question in enumerate(of_lesson(lesson.path), 1):
                show_question(question, number)
    elif answered != enquiry:
        code[0].markdown("Waiting for your settings…")
    else:
        with code[0]:
            _show_script(Form(lesson, settings))


def _breakable(formula: str) -> str:
    """KaTeX never breaks a line inside words, and a phone needs it to."""
    return re.sub(
        r"\\text\{[^{}]*\}", lambda words: words[0].replace(" ", r" }\allowbreak\text{"), formula
    )


def _count_turn() -> None:
    st.session_state["tab turns"] = st.session_state.get("tab turns", 1) + 1


def _show_script(form: Form) -> None:
    if text := form.setup and script(form.lesson.path, form.setup, form.values["samples"]):
        name = f"{form.lesson.path.replace('-', '_')}.py"
        st.download_button("Download the script", text, name, on_click="ignore")
        st.code(text, width=900)
    else:
        st.markdown("There is no script for these settings. Choose a preset to see one.")
