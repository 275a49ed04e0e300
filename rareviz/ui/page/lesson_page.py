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
    # Each visit to the script asks anew, or it would first be shown for settings long since left.
    at_script = st.session_state.get(f"tabs-{lesson.path}") == _CODE
    enquiry = st.session_state.setdefault("tab changes", 1) if at_script else 0
    show_board(lesson.path, scene.key, enquiry)
    if lesson.body:
        lesson.body()
    _show_tabs(lesson, settings if answered == enquiry else None)


def _breakable(formula: str) -> str:
    """KaTeX never breaks a line inside words, and a phone needs it to."""
    return re.sub(
        r"\\text\{[^{}]*\}", lambda words: words[0].replace(" ", r" }\allowbreak\text{"), formula
    )


def _count_tab_change() -> None:
    st.session_state["tab changes"] = st.session_state.get("tab changes", 1) + 1


def _show_tabs(lesson: Lesson, settings: dict[str, str] | None) -> None:
    labels = ["Derivation", "Questions", *[_CODE] * lesson.has_script]
    derivation, questions, *code = st.tabs(
        labels, key=f"tabs-{lesson.path}", on_change=_count_tab_change
    )
    if derivation.open:
        derivation.markdown(lesson.derivation, width=900)
    elif questions.open:
        with questions:
            for number, question in enumerate(of_lesson(lesson.path), 1):
                show_question(question, number)
    elif settings is None:
        code[0].markdown("Waiting for your settings…")
    elif text := _script(Form(lesson, settings)):
        code[0].download_button(
            "Download the script", text, f"{lesson.path.replace('-', '_')}.py", on_click="ignore"
        )
        code[0].code(text, width=900)
    else:
        code[0].markdown("There is no script for these settings. Choose a preset to see one.")


def _script(form: Form) -> str | None:
    return script(form.setup, form.values["samples"]) if form.setup else None
