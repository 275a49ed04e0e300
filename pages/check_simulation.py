from rareviz.ui.lesson import Page
from rareviz.ui.page.check_simulation import check_my_simulation

PAGE = Page(
    path="check-simulation",
    title="Check my simulation",
    idea=(
        "Bring your estimator's output, one sample a row: values, hits or draws, with their "
        "weights or the densities p and q. Logarithms are welcome."
    ),
    body=check_my_simulation,
)
