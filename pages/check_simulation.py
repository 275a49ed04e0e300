from rareviz.ui.lesson import Page
from rareviz.ui.page.check_simulation import check_my_simulation

PAGE = Page(
    path="check-simulation",
    title="Check my simulation",
    idea=(
        "Bring your estimator's output, one sample a row: values, weights with hits, or draws "
        "with weights. Logarithms are welcome."
    ),
    body=check_my_simulation,
)
