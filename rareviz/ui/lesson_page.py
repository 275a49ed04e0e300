"""Draws a lesson with Streamlit."""

import streamlit as st

from rareviz.ui import warmup
from rareviz.ui.bench import Bench, Request
from rareviz.ui.board import latest_request, show_board
from rareviz.ui.lesson import Lesson

_COMPILING = "Compiling this lesson's kernels. This takes a few seconds, on the first start only."


@st.fragment
def show_lesson(lesson: Lesson) -> None:
    bench = st.session_state.get("bench")
    if bench is None or bench.lesson.path != lesson.path:
        bench = st.session_state["bench"] = Bench(lesson)
    last_settings = st.session_state.setdefault("last_settings", {})
    key = f"board-{lesson.path}"
    arrival = Request(st.query_params.to_dict() or last_settings.get(lesson.path, {}))
    ticket, request = latest_request(key) or (None, arrival)

    heading = st.container(key="lesson-heading").empty()
    if not warmup.is_warm(lesson.path) and ticket is None:
        heading.info(_COMPILING)
    reply = bench.reply(request)
    last_settings[lesson.path] = bench.form.texts
    heading.markdown(f"## {lesson.title}\n\n${bench.form.scene.question}$")
    show_board(key, reply | {"ticket": ticket})
    with st.expander("Derivation", expanded=True):
        st.markdown(lesson.derivation)
