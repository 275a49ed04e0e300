import streamlit as st

from rareviz.ui.course.files import shipped
from rareviz.ui.lesson import Page


def show_guide() -> None:
    st.markdown(shipped("pages/teaching.md").read_text("utf-8"), width=820)


PAGE = Page(
    path="teaching",
    title="For instructors",
    idea="Show any lesson as live slides, set homework, or write steps of your own.",
    body=show_guide,
)
