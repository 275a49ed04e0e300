"""Questions for pages/state_dependent.md."""

import math

from rareviz.homework.question import Compute, Reason, question
from rareviz.homework.shared_figures import relative_variance
from rareviz.laws.light import Gamma, Normal
from rareviz.problems.sum_tail import SumTail


@question(
    "steer-next",
    "The next tilt",
    sd=(2, 0.5, 1.5, 3),
    done=(60, 50, 75, 80),
    position=(50, 30, 40, 90),
)
def steer_next(sd: float, done: int, position: float) -> Compute:
    step, needed = Normal(0, sd), (100 - position) / (100 - done)
    return Compute(
        text=(
            f"Steps are normal with mean 0 and standard deviation {sd}, and the event is "
            f"$S_{{100}} > 100$. After {done} steps the walk stands at {position}. Which "
            "$\\theta$ does the state-dependent method use next?"
        ),
        answer=step.theta_for_mean(needed),
        slips=[
            (needed / sd, "The standard deviation was used in place of the variance."),
            (needed, r"This is the mean step that is needed; $\theta$ is the tilt that gives it."),
            (
                step.theta_for_mean(1),
                "This is the fixed tilt, which ignores where the walk stands.",
            ),
        ],
        hints=[
            "What mean step is needed from here?",
            r"Tilted by $\theta$, $N(\mu, \sigma^2)$ becomes $N(\mu + \theta\sigma^2, \sigma^2)$.",
        ],
        solution=(
            r"$\theta = w/\sigma^2$ with $w = (a - S_k)/(n - k)$. The step is drawn as $w "
            r"+ \sigma Z$."
        ),
        settings={"step": step},
    )


@question("steer-overshoot", "The overshoot", rate=(1, 0.5, 2), times=(2, 1.5, 3, 4))
def steer_overshoot(rate: float, times: float) -> Compute:
    step = Gamma(2, rate)
    theta = step.theta_for_mean(times * step.mean)
    return Compute(
        text=(
            f"Steps are gamma with shape 2 and rate {rate}, and $\\beta = "
            f"{times * step.mean:g}$. Given $S_n > n\\beta$, to what does the mean of $S_n - "
            "n\\beta$ tend?"
        ),
        answer=1 / theta,
        slips=[(theta, "This is the rate of the limiting exponential; its mean is asked.")],
        hints=[
            r"Divide Bahadur-Rao at $n\beta + x$ by its value at $n\beta$.",
            r"$I'(\beta) = \theta_\beta$.",
        ],
        solution=(
            r"The ratio tends to $e^{-\theta_\beta x}$: an exponential with mean "
            r"$1/\theta_\beta$, whatever $n$ is."
        ),
        settings={"step": step, "slope": times * step.mean},
    )


@question(
    "steer-fixed",
    "The fixed tilt's variance",
    n=(1000, 10, 100, 400),
    slope=(1, 0.5, 2),
)
def steer_fixed(n: int, slope: float) -> Compute:
    variance = relative_variance(SumTail(Normal(0, 1), n, n * slope), "tilt")
    return Compute(
        text=(
            f"For standard normal steps and $\\mathrm P(S_{{{n}}} > {n * slope:g})$, what is "
            "one sample's variance ÷ $p^2$ under the fixed tilt?"
        ),
        answer=variance,
        slips=[
            (math.sqrt(variance), "This is the standard deviation, not the variance."),
            (variance + 1, "This is the second moment. Subtract 1."),
        ],
        hints=[r"It is a Gaussian tail at $z = \beta\sqrt n$, with shift $z$."],
        solution=(
            r"$e^{z^2}\,\mathrm P(Z > 2z)/\mathrm P(Z > z)^2 - 1 \approx z\sqrt{\pi/2} - 1$, "
            r"which grows like $\sqrt n$."
        ),
        settings={"n": n, "slope": slope, "method": "tilt"},
    )


@question("steer-efficiency", "Two kinds of efficiency")
def steer_efficiency() -> Reason:
    return Reason(
        text=r"How efficient is the fixed tilt for $\mathrm P(S_n > n\beta)$ as $n$ grows?",
        right="Logarithmically efficient, but its relative variance is unbounded.",
        wrong={
            "It has bounded relative variance.": (
                "Only about 1 path in √n ends near enough to the level to count."
            ),
            "Neither: its relative variance grows exponentially.": (
                "The weight on the event is at most Chernoff's bound, which has the right exponent."
            ),
        },
        hints=["Bound the weight on the event."],
        solution=(
            r"On the event $L \le e^{-nI}$, so the second moment is at most $e^{-2nI}$, while "
            r"$\ln p \sim -nI$: the ratio of logarithms tends to 2. But $p \sim "
            r"c\,e^{-nI}/\sqrt n$ and the second moment is of order $e^{-2nI}/\sqrt n$, which "
            r"leaves a factor $\sqrt n$."
        ),
    )


@question("steer-limit", "The first steps, given the event")
def steer_limit() -> Reason:
    return Reason(
        text=r"Given $S_n > n\beta$, to what law do the first few steps tend as $n$ grows?",
        right="Independent steps, each tilted to have mean β.",
        wrong={
            "The original law: a few steps cannot matter to a long sum.": (
                "Each step changes the chance of the event by the factor exp(θy − ψ), however "
                "long the sum."
            ),
            "Each is exactly β.": "Only their average is pinned; single steps still vary.",
        },
        hints=[
            "By Bayes's rule, a step $y$ is reweighted by $u(n-1, y)/u(n, 0)$, where $u$ is the "
            "chance of the event from there."
        ],
        solution=(
            r"By Bahadur-Rao that ratio tends to $e^{\theta y - \psi(\theta)}$. So the ideal "
            r"kernels, built from $u$, tend to the fixed tilt early in the path; late in the "
            r"path they do not, and steering mends that."
        ),
    )
