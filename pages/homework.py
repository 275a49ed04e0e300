from rareviz.ui.lesson import Page
from rareviz.ui.page.homework_pages import homework

PAGE = Page(
    path="homework",
    title="My homework",
    idea="Open an assignment, and see where you stand and what to do next.",
    body=homework,
)
