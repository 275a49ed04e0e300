from rareviz.ui.lesson import Page
from rareviz.ui.page.homework_pages import homework

PAGE = Page(
    path="homework",
    title="My homework",
    idea="Open an assignment, and save or load your progress.",
    body=homework,
)
