import streamlit as st

from rareviz.ui.course import glossary
from rareviz.ui.lesson import Page


def show_glossary() -> None:
    for entry in sorted({*glossary.entries().values()}, key=lambda entry: entry.names[0].lower()):
        name, *others = entry.names
        with st.container(gap=None, width=820):
            st.subheader(name[0].upper() + name[1:], anchor=entry.anchor)
            st.text(entry.definition + (f" Also: {', '.join(others)}." if others else ""))


PAGE = Page(
    path="glossary",
    title="Glossary",
    idea="The words and symbols of the course. In a lesson, point at or tap a dotted word.",
    body=show_glossary,
)
