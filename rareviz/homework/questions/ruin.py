"""Questions for pages/ruin.md."""

from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.slips import MEAN_FOR_RATE, TRIVIAL_ROOT
from rareviz.problems.ruin import Ruin, premium_income

_INSURANCE = {"mean": (2, 0.5, 4, 5), "arrivals": (1, 2, 3), "loading": (1.2, 1.1, 1.25, 1.5)}


def _insurer(
    mean: float, arrivals: float, loading: float, capital: float
) -> tuple[Ruin, str, dict[str, object]]:
    premium, claim = round(loading * arrivals * mean, 6), f"exponential({1 / mean:g})"
    story = (
        f"Claims arrive at rate {arrivals} a year and are exponential with mean {mean}; "
        f"premiums come in at {premium:g} a year."
    )
    settings: dict[str, object] = {
        "claim": claim,
        "arrival_rate": arrivals,
        "premium_rate": premium,
        "level": capital,
    }
    return (
        Ruin.of(claim=claim, income=premium_income(arrivals, premium), level=capital),
        story,
        settings,
    )


_BUSINESS = {"loss": (20, 15, 25, 30), "gain": (1000, 600, 800, 1200), "bank": (10_000, 5000, 8000)}


def _business(loss: int, gain: int, bank: int) -> tuple[Ruin, str]:
    story = (
        f"A firm has {bank:,} in the bank. Its daily profit is normal with mean −{loss} and "
        f"variance 10,000. It is sold once it has gained {gain:,}, and bankrupt at 0."
    )
    return Ruin.of(
        claim=f"normal(-{loss},100)", income="constant(0)", level=gain, floor=-bank
    ), story


@question("ruin-root", "The root", **_INSURANCE)
def ruin_root(mean: float, arrivals: float, loading: float) -> Compute:
    problem, story, settings = _insurer(mean, arrivals, loading, 30 * mean)
    return Compute(
        text=f"{story} What is the Cramér-Lundberg root?",
        answer=problem.root,
        slips=[
            (0, TRIVIAL_ROOT),
            (mean - 1 / problem.income.mean, MEAN_FOR_RATE),
            (problem.step.trough(), r"That is where $\psi$ is least, not where it is 0."),
        ],
        hints=[
            r"Solve $\mathrm E\,e^{\theta(\text{claim} - \text{income})} = 1$.",
            r"The income between claims is exponential with rate $\lambda/c$.",
        ],
        solution=r"$(1 - \mu\theta)(1 + c\theta/\lambda) = 1$ gives $\theta^* = 1/\mu - \lambda/c$.",
        settings=settings,
    )


@question("ruin-chance", "An insurer's ruin", **_INSURANCE, claims=(100, 40, 60, 80))
def ruin_chance(mean: float, arrivals: float, loading: float, claims: int) -> Compute:
    problem, story, settings = _insurer(mean, arrivals, loading, claims * mean)
    return chance_of(
        problem,
        f"{story} With a capital of {problem.level:g}, what is the chance of ruin?",
        [
            r"Under the tilt by the root, the answer is $\mathrm E\,e^{-\theta^* S_\tau}$.",
            "The overshoot of an exponential claim is exponential.",
        ],
        r"$(1 - \mu\theta^*)\,e^{-\theta^* b}$.",
        **settings,
    )


@question("ruin-business", "Selling a failing firm", **_BUSINESS)
def ruin_business(loss: int, gain: int, bank: int) -> Compute:
    problem, story = _business(loss, gain, bank)
    return chance_of(
        problem,
        f"{story} What is the chance that it is sold?",
        [
            r"For normal steps the root is $-2\mu/\sigma^2$: the tilt reverses the drift.",
            r"The mean overshoot is close to $0.583\,\sigma$.",
        ],
        r"About $e^{-\theta^*(b + 0.583\sigma)}$, since the floor is too far to matter. The "
        r"lesson solves the exit equation.",
    )


@question("ruin-days", "How long it takes", **_BUSINESS, end=("sold", "bankrupt"))
def ruin_days(loss: int, gain: int, bank: int, end: str) -> Compute:
    problem, story = _business(loss, gain, bank)
    sold, bankrupt = problem.mean_steps()
    assert sold and bankrupt
    answer, other = (sold, bankrupt) if end == "sold" else (bankrupt, sold)
    return Compute(
        text=f"{story} Given that it ends up {end}, how many days does that take on average?",
        answer=answer,
        tolerance=0.03,
        slips=[(other, "That is the time to the other barrier.")],
        hints=[
            "Given a sale, the walk behaves as under the tilt: its drift is reversed.",
            "By Wald's identity, time is distance, with the overshoot, over drift.",
        ],
        solution=r"About $(\text{distance} + 0.583\,\sigma)/|\mu|$, for either barrier.",
        settings=problem.values(),
    )


@question("ruin-efficient", "Bounded error, and paths given ruin")
def ruin_efficient() -> Reason:
    return Reason(
        text=(
            r"At the root, a path's weight is $e^{-\theta^* b}\,e^{-\theta^* \cdot "
            r"\text{overshoot}}$. What follows?"
        ),
        right=(
            "The relative variance is bounded in b; and keeping each path with chance "
            "exp(−θ*·overshoot) conditions the walk on ruin."
        ),
        wrong={
            "The variance is 0, and the tilted paths are exactly those given ruin.": (
                "The overshoot still varies, and paths given ruin favour small overshoots."
            ),
            "The relative variance grows like b, since paths get longer.": (
                "The work grows like b, but the length of a path is not in its weight."
            ),
        },
        hints=[
            r"Bound the second moment, and use $p \sim Ce^{-\theta^* b}$.",
            "Think of rejection sampling.",
        ],
        solution=(
            r"The second moment is at most $e^{-2\theta^* b}$, and $p^2 \sim C^2 e^{-2\theta^* "
            r"b}$, so their ratio is at most about $1/C^2$. The law given ruin has density "
            r"$L/p$ against the tilted law, and $L \le e^{-\theta^* b}$, so accept a path with "
            r"chance $L\,e^{\theta^* b}$."
        ),
    )
