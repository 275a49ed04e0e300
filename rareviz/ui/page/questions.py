"""Draws a question: answer, feedback, hints one at a time, and the solution last."""

import secrets

import streamlit as st

from rareviz.homework.assignment import MOST_VARIANTS
from rareviz.homework.progress import Progress
from rareviz.homework.question import Question, Reason
from rareviz.reading.expressions import LONGEST
from rareviz.ui.page.keeping import progress, save, widget_key
from rareviz.ui.page.messages import link_to, show_mark


def fresh_variant() -> int:
    return 1 + secrets.randbelow(MOST_VARIANTS - 200)


@st.fragment
def show_question(question: Question, number: int, set_variant: int | None = None) -> None:
    """An assignment sets the variant; in a lesson the student may draw new numbers."""
    variant = progress().variants.get(question.name, 0) if set_variant is None else set_variant
    task, attempt = question.task(variant), progress().attempt(question.name, variant)
    key = widget_key(f"answer-{question.name}-{variant}")
    # What is being typed is left alone, unless another tab or a file has brought a new answer.
    shown: dict[str, str] = st.session_state.setdefault("answers shown", {})
    is_replaced = shown.get(key, attempt.answer) != attempt.answer
    shown[key] = attempt.answer

    def submit() -> None:
        attempt = progress().attempt(question.name, variant)  # each report makes a new one
        attempt.answer = "".join(filter(str.isprintable, st.session_state[key] or "")) or " "
        shown[key] = attempt.answer
        status = task.mark(attempt.answer).status
        attempt.tries += status != "unreadable"
        attempt.solved |= status == "right"

    def reveal() -> None:
        progress().attempt(question.name, variant).hints += 1

    def renew() -> None:
        progress().variants[question.name] = question.next_variant(variant, fresh_variant())

    with st.container(border=True, key=f"question-{question.name}", width=900):
        on_view = {name: one for name, one in progress().variants.items() if name == question.name}
        save(f"question-{number}", Progress({(question.name, variant): attempt}, on_view))
        st.markdown(
            f"**{number}. {question.title}**{' :green-badge[solved]' * attempt.solved}\n\n{task.text}"
        )
        with st.form(f"form-{key}", border=False):
            if isinstance(task, Reason):
                stored = task.option(attempt.answer)
                chosen = task.options.index(stored) if stored in task.options else None
                if is_replaced:
                    st.session_state[key], chosen = None if chosen is None else stored, None
                st.radio("Your answer", task.options, chosen, key=key, label_visibility="collapsed")
                st.form_submit_button("Check", on_click=submit, type="primary")
            else:
                if is_replaced:
                    st.session_state[key] = attempt.answer.strip()
                with st.container(horizontal=True, vertical_alignment="bottom"):
                    label = f"Your answer, to within {task.tolerance:.0%}"
                    st.text_input(
                        label,
                        "" if is_replaced else attempt.answer.strip(),
                        max_chars=LONGEST,
                        key=key,
                        placeholder="such as 1.2e-7 or exp(-3)/2",
                    )
                    st.form_submit_button("Check", on_click=submit, type="primary")
        if attempt.answer:
            show_mark(task.mark(attempt.answer))
        for step, hint in enumerate(task.hints[: attempt.hints], 1):
            st.info(f"Hint {step}: {hint}")
        if attempt.hints > len(task.hints):
            link = link_to(question.lesson, task.settings)
            st.info(
                f"**{task.answer_text}**\n\n{task.solution}\n\n[Open the lesson at these "
                f"settings]({link})"
            )
        with st.container(horizontal=True):
            if attempt.hints <= len(task.hints):
                st.button(
                    "Hint" if attempt.hints < len(task.hints) else "Solution",
                    key=f"hint-{key}",
                    on_click=reveal,
                )
            if question.choices and set_variant is None:
                st.button("New numbers", key=f"new-{question.name}", on_click=renew)
