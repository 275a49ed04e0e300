from rareviz.parameters import Number
from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.ui.charts import convergence, tails
from rareviz.ui.lesson import Lesson, Preset, Scene
from rareviz.ui.page.shell import course_map

WELCOME = (
    "Crude Monte Carlo simulates an event of probability p and counts the hits. Drag p down and "
    "watch it run out of them. The course, mapped below, shows how to do far better."
)

PAGE = Lesson(
    path="",
    title="Why rare events are hard",
    idea="Counting hits needs far more than 1/p samples.",
    scenes=[
        Scene(
            problem=GaussianTail,
            question=r"\hat p = \text{hits}/n \quad\text{has relative error}\quad \sqrt{(1-p)/(np)}",
            methods=["crude"],
            inputs={
                "probability": Number(
                    "Probability p", 1e-4, 1e-12, 0.5, slider=(1e-9, 0.1), log=True
                )
            },
            derived={"level": tails.level_with_chance},
            controls=["probability", "samples"],
            defaults={"samples": 10**5},
            remark=lambda _: WELCOME,
            presets=[
                Preset(
                    "10/p samples",
                    "Ten hits are expected, which leaves a 30% error. Press Run to add samples.",
                ),
                Preset(
                    "1/p",
                    "One hit is expected, and a third of all runs see none.",
                    {"samples": 10**4},
                ),
                Preset("100/p", "A hundred hits still leave a 10% error.", {"samples": 10**6}),
                Preset("10,000/p", "A 1% error takes ten thousand hits.", {"samples": 10**8}),
                Preset(
                    "One in a billion",
                    "Ten million samples say almost nothing. The first lesson does better "
                    "with a thousand.",
                    {"probability": 1e-9, "samples": 10**7},
                ),
            ],
            charts=[tails.crude_cost, convergence.running_estimate, convergence.relative_error],
            facts=tails.crude_facts,
        )
    ],
    derivation=r"""
Crude Monte Carlo simulates $n$ times and counts the hits. The count is binomial, so $\hat p$ has
variance $p(1-p)/n$. That is tiny, but so is $p$, and what matters is the error *relative* to $p$:
a relative error $\varepsilon$ takes $n \approx 1/(\varepsilon^2 p)$ samples.

**Importance sampling** draws from another law $g$, under which the event is common, and corrects
each hit by the likelihood ratio $L = f/g$:
$$\;p = \mathrm{E}_f\,\mathbf 1_A = \mathrm{E}_g\,[L\,\mathbf 1_A].$$
A good $g$ saves many powers of ten. A bad one gives a wrong answer with a small error bar. The
lessons show how to find the first and how to recognise the second.
""",
    body=course_map,
)
