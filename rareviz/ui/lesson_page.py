"""Draws a lesson with Streamlit."""

import streamlit as st

from rareviz.homework.questions import of_lesson
from rareviz.homework.scripts import script
from rareviz.ui import presenting, warmup
from rareviz.ui.bench import Bench, Request
from rareviz.ui.board import latest_request, show_board
from rareviz.ui.form import Form
from rareviz.ui.lesson import Lesson
from rareviz.ui.questions import show_question

_COMPILING = "Compiling this lesson's kernels. This takes a few seconds, on the first start only."


@st.fragment
def show_lesson(lesson: Lesson) -> None:
    bench = st.session_state.get("bench")
    if bench is None or bench.lesson.path != lesson.path:
        bench = st.session_state["bench"] = Bench(lesson)
    last_settings = st.session_state.setdefault("last_settings", {})
    key = f"board-{lesson.path}"
    given = st.query_params.to_dict()
    switches = {name: given.pop(name) for name in presenting.SWITCHES if name in given}
    arrival = Request(
        given or last_settings.get(lesson.path, {}),
        view=st.session_state.get("view", {}) | switches,
    )
    ticket, request = latest_request(key) or (None, arrival)

    heading = st.container(key="lesson-heading").empty()
    if not warmup.is_warm(lesson.path) and ticket is None:
        heading.info(_COMPILING)
    reply = bench.reply(request)
    view, complaints = presenting.read_switches(request.view)
    st.session_state["view"] = view  # a lecture goes on from page to page
    reply |= {
        "view": view,
        "notices": reply["notices"] + complaints,
        "qr": presenting.qr_code(request.share),
    }
    last_settings[lesson.path] = bench.form.texts
    heading.markdown(f"## {lesson.title}\n\n${bench.form.scene.question}$")
    show_board(key, reply | {"ticket": ticket})
    _show_tabs(lesson, bench.form)


def _show_tabs(lesson: Lesson, form: Form) -> None:
    """Only the open tab is drawn, since this runs at every move of a slider."""
    labels = ["Derivation", "Questions", *["Take the code"] * lesson.has_script]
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
