"""The frame round every page."""

from functools import cache, partial
from typing import Any

import streamlit as st

from rareviz.ui import course
from rareviz.ui.lesson import Lesson, Page
from rareviz.ui.page.component import loader
from rareviz.ui.page.entries import entry
from rareviz.ui.page.home import show_home
from rareviz.ui.page.lesson_page import show_lesson

_UNSEEN = (
    ".st-key-formulas, .st-key-reconnecter, [class*=st-key-keeping], "
    "div:has(> .st-key-keeping-frame), div:has(> .st-key-work-notices:empty)"
)


def _draw(page: Page) -> None:
    if not page.path:
        show_home()
    elif isinstance(page, Lesson):
        show_lesson(page)
    else:
        st.header(page.title, anchor=False)
        st.markdown(page.idea)
        if page.body:
            page.body()


@cache
def _reconnecter() -> Any:
    return st.components.v2.component("rareviz_reconnecter", js=loader("reconnect.js"))


def show_requested_page() -> None:
    st.set_page_config(layout="wide")
    st.html(f"<style>{_UNSEEN} {{ display: none }}</style>")
    _reconnecter()(key="reconnecter", on_reconnected_change=lambda: None)
    menu = {"": [course.page("")], **course.chapters()}
    entries = {
        title: [entry(page, partial(_draw, page)) for page in pages]
        for title, pages in menu.items()
    }
    st.navigation(entries, position="top").run()
