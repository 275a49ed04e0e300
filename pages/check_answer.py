from rareviz.ui.lesson import Page
from rareviz.ui.page.check_answer import check_my_answer

PAGE = Page(
    path="check-answer",
    title="Check my answer",
    idea=(
        "Type a problem from your own course and your answer, and learn whether it is "
        "right, or why not."
    ),
    body=check_my_answer,
)
