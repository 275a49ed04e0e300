"""Each page as Streamlit's menu and links know it."""

from collections.abc import Callable

import streamlit as st

from rareviz.ui.lesson import Page


def entry(page: Page, draw: Callable[[], None] = lambda: None) -> st.Page:
    """A link finds its page by the path, so only the menu need say how to draw it."""
    return st.Page(draw, title=page.title, url_path=page.path or None, default=not page.path)
