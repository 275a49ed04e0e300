"""Questions for pages/cross_entropy.md."""

from rareviz.homework.question import Compute, question
from rareviz.homework.shared_figures import EXPONENTIAL_LEVELS, EXPONENTIAL_MEANS
from rareviz.laws.light import Gamma


@question("ce-rate", "Where the pilot is heading", mean=EXPONENTIAL_MEANS, level=EXPONENTIAL_LEVELS)
def ce_rate(mean: float, level: float) -> Compute:
    return Compute(
        text=(
            f"$X$ is exponential with mean {mean}. With an endless pilot, which sampling rate "
            f"does the cross-entropy method choose for $\\mathrm P(X > {level})$?"
        ),
        answer=1 / (level + mean),
        slips=[
            (1 / level, "The mean given the event lies beyond the level."),
            (level + mean, "This is the mean. The rate is one over it."),
        ],
        hints=[
            "It matches the sampling mean to the mean given the event.",
            "An exponential has no memory.",
        ],
        solution=r"$\mathrm E[X \mid X > a] = a + \mu$, so the rate is $1/(a + \mu)$.",
        settings={"story": "exponential-tail", "mean": mean, "level": level},
    )


@question(
    "ce-gamma",
    "Tilting gamma steps",
    shape=(2, 3, 5),
    rate=(1, 2, 4),
    times=(2, 1.5, 2.5, 4),
)
def ce_gamma(shape: float, rate: float, times: float) -> Compute:
    step = Gamma(shape, rate)
    aim = times * step.mean
    theta = step.theta_for_mean(aim)
    return Compute(
        text=(
            f"Steps are gamma with shape {shape} and rate {rate}. Tilted so that their mean is "
            f"{aim:g}, they are gamma again. With which rate?"
        ),
        answer=step.tilted(theta).rate,
        slips=[
            (theta, r"This is the tilt $\theta$. The new rate is the old one less $\theta$."),
            (aim / shape, "This is the scale, one over the rate."),
        ],
        hints=[r"Multiply the density by $e^{\theta y}$: only the rate changes."],
        solution=(
            "The shape stays, so the rate is shape ÷ mean. Any gamma generator then draws the "
            "tilted steps."
        ),
        settings={"story": "sum-tail", "step": step, "n": 20, "level": 20 * aim},
    )
