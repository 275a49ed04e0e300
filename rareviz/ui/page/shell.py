"""The frame round every page: the menu, and the map of the course."""

from functools import partial

import streamlit as st

from rareviz.ui import course
from rareviz.ui.lesson import Lesson, Page
from rareviz.ui.page.lesson_page import show_lesson


def _draw(page: Page) -> None:
    if isinstance(page, Lesson):
        show_lesson(page)
    else:
        st.header(page.title, anchor=False)
        st.markdown(page.idea)
        if page.body:
            page.body()


def entry(page: Page) -> st.Page:
    return st.Page(
        partial(_draw, page), title=page.title, url_path=page.path or None, default=not page.path
    )


@st.fragment(run_every="1d")
def _rerun_after_reconnecting() -> None:
    """Only a page with a timer does, and without a rerun its downloads point to the lost server."""


def show_requested_page() -> None:
    st.set_page_config(layout="wide")
    menu = {"": [course.page(course.HOME)], **course.chapters()}
    entries = {title: [entry(page) for page in pages] for title, pages in menu.items()}
    st.navigation(entries, position="top").run()
    _rerun_after_reconnecting()


def course_map() -> None:
    with st.container(key="course-map"):
        st.subheader("The course", anchor=False)
        for title, pages in course.chapters().items():
            st.markdown(f"**{title}**")
            for first in range(0, len(pages), 3):
                for column, page in zip(st.columns(3), pages[first : first + 3], strict=False):
                    with column.container(border=True, height="stretch", gap=None):
                        st.page_link(entry(page), label=f"**{page.title}**")
                        st.caption(page.idea)
