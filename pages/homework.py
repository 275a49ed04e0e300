from rareviz.ui.homework_pages import homework
from rareviz.ui.lesson import Page

PAGE = Page(
    path="homework",
    title="My homework",
    idea="Open an assignment, and save or load your progress.",
    body=homework,
)
