"""The student's page of assignments and progress, and the instructor's page that makes them."""

import streamlit as st

from rareviz.errors import InputError
from rareviz.homework.assignment import MOST_VARIANTS, Assignment
from rareviz.homework.progress import Progress
from rareviz.homework.questions import bank, of_lesson
from rareviz.ui import course
from rareviz.ui.page.entries import entry
from rareviz.ui.page.messages import say, site_address
from rareviz.ui.page.questions import fresh_variant, progress, show_question


def homework() -> None:
    remembered = st.session_state.get("assignment", "")
    typed = st.text_input(
        "Assignment code or link", st.query_params.get("code", remembered), width=900
    )
    code = st.session_state["assignment"] = typed.rpartition("code=")[2].strip()
    if code != st.query_params.get("code", ""):
        st.query_params.from_dict({"code": code} if code else {})
    _progress_file()
    try:
        assignment = Assignment.of(code) if code else None
    except InputError as error:
        say("red", str(error))
        return
    if assignment:
        for number, question in enumerate(assignment.questions, 1):
            show_question(question, number, assignment.variant)
        return
    st.markdown("Every lesson has questions of its own, in the tab below its charts.")
    solved = progress().solved()
    with st.container(horizontal=True, gap="xsmall"):
        for lesson in course.lessons():
            names = {question.name for question in of_lesson(lesson.path)}
            label = f"**{lesson.title}**: {len(names & solved)} of {len(names)} solved"
            st.page_link(entry(lesson), label=label, width=400)


def _progress_file() -> None:
    def load() -> None:
        upload = st.session_state["progress-upload"]
        try:
            if upload:
                progress().absorb(Progress.from_file(upload.getvalue()))
                st.session_state["files_loaded"] = st.session_state.get("files_loaded", 0) + 1
                st.session_state["load-outcome"] = "green", "Your progress is loaded."
        except InputError as error:
            st.session_state["load-outcome"] = "red", str(error)

    with st.expander("Save or load your progress", width=900):
        st.markdown(
            "Nothing is stored on the server: closing or reloading this tab forgets your answers."
        )
        st.download_button(
            "Download my progress",
            progress().to_file,
            "rareviz-progress.json",
            "application/json",
            on_click="ignore",
        )
        st.file_uploader(
            "Load a progress file", key="progress-upload", on_change=load, max_upload_size=2
        )
        if outcome := st.session_state.pop("load-outcome", None):
            say(*outcome)


def set_an_assignment() -> None:
    titles = {lesson.path: lesson.title for lesson in course.lessons()}
    names = [question.name for path in titles for question in of_lesson(path)]
    chosen = st.multiselect(
        "Questions, in the order that you pick them",
        names,
        format_func=lambda name: f"{titles[bank()[name].lesson]}: {bank()[name].title}",
        key="assigned",
        persist_state="session",
        width=900,
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        variant = st.number_input(
            "Variant (0 has the lecture's own numbers)",
            0,
            MOST_VARIANTS,
            key="variant",
            persist_state="session",
            width=300,
        )
        st.button("New numbers", on_click=lambda: st.session_state.update(variant=fresh_variant()))
    if not chosen:
        return
    assignment = Assignment(int(variant), tuple(bank()[name] for name in chosen))
    st.markdown(
        "Give your students this link. Hints and solutions are open to them, so it is for practice."
    )
    st.code(
        f"{site_address()}homework?code={assignment.code}",
        language=None,
        wrap_lines=True,
        width=900,
    )
    st.download_button(
        "Download the answer key",
        assignment.answer_key,
        "rareviz-answer-key.csv",
        "text/csv",
        on_click="ignore",
    )
    for number, question in enumerate(assignment.questions, 1):
        st.markdown(f"**{number}.** {question.task(assignment.variant).text}", width=900)
