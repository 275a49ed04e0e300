"""Questions for pages/markov_additive.md."""

import math

from rareviz.homework.question import Compute, Reason, question
from rareviz.homework.slips import TRIVIAL_ROOT
from rareviz.problems.markov_additive import MarkovAdditive

_CHAIN = {"start": (0.1, 0.05, 0.15), "stop": (0.4, 0.5, 0.6, 0.7)}


def _source(start: float, stop: float, **more: object) -> tuple[MarkovAdditive, str]:
    rows = [[round(1 - start, 6), start], [stop, round(1 - stop, 6)]]
    story = (
        f"A chain moves from state 0 to 1 with chance {start}, and back with chance {stop}. "
        "Entering state 0 earns −1, and entering state 1 earns 2."
    )
    return MarkovAdditive.of(transition=rows, **more), story


@question("markov-perron", "The Perron root", **_CHAIN, theta=(0.5, 0.4, 0.8))
def markov_perron(start: float, stop: float, theta: float) -> Compute:
    problem, story = _source(start, stop)
    cumulant = problem.chain.tilted(theta).cumulant
    return Compute(
        text=f"{story} What is $\\psi({theta})$?",
        answer=cumulant,
        slips=[(math.exp(cumulant), r"This is the eigenvalue; $\psi$ is its logarithm.")],
        hints=[
            r"Form the matrix $P(x, y)\,e^{\theta r(y)}$.",
            "Its largest eigenvalue solves a quadratic.",
        ],
        solution=(
            "The logarithm of that eigenvalue, which Perron and Frobenius show to be real and "
            "positive, with a positive eigenvector."
        ),
        settings={"transition": problem.transition, "theta": theta},
    )


@question("markov-root", "Siegmund's tilt", **_CHAIN)
def markov_root(start: float, stop: float) -> Compute:
    problem, story = _source(start, stop)
    return Compute(
        text=(
            f"{story} Which $\\theta$ should be used for the chance that the total ever exceeds "
            "a high level?"
        ),
        answer=problem.best_theta,
        slips=[(0, TRIVIAL_ROOT)],
        hints=[
            "The length of the path should drop out of its weight.",
            r"Ask that $P(x, y)\,e^{\theta r(y)}$ have the eigenvalue 1.",
        ],
        solution=(
            r"The positive root of $\psi$. Simulate the tilted chain until the total passes the "
            r"level, and return $e^{-\theta^* S_T}\,h(X_0)/h(X_T)$."
        ),
        settings={"transition": problem.transition},
    )


@question("markov-entry", "The tilted chain", **_CHAIN, theta=(0.2, 0.1, 0.3))
def markov_entry(start: float, stop: float, theta: float) -> Compute:
    problem, story = _source(start, stop)
    tilted = problem.chain.tilted(theta)
    return Compute(
        text=f"{story} Tilted by $\\theta = {theta}$, with what chance does it move from 0 to 1?",
        answer=tilted.transition[0, 1],
        slips=[
            (
                start * math.exp(2 * theta - tilted.cumulant),
                "The eigenvector's factor $h(y)/h(x)$ is missing.",
            )
        ],
        probability=True,
        hints=[
            r"$Q(x, y) = P(x, y)\,e^{\theta r(y) - \psi}\,h(y)/h(x)$.",
            "Staying put needs no eigenvector, and each row sums to 1.",
        ],
        solution=(
            r"$1 - P(0, 0)\,e^{-\theta - \psi(\theta)}$. The rows sum to 1 by the eigenvector "
            r"equation, and along a path the factors of $h$ telescope."
        ),
        settings={"transition": problem.transition, "theta": theta},
    )


@question("markov-fixed", "After n steps", **_CHAIN, slope=(0.8, 0.5, 1, 1.4))
def markov_fixed(start: float, stop: float, slope: float) -> Compute:
    problem, story = _source(start, stop, n=100, level=round(100 * slope))
    return Compute(
        text=(
            f"{story} Which $\\theta$ should be used for $\\mathrm P(S_n > {slope}n)$ when "
            "$n$ is large?"
        ),
        answer=problem.chain.theta_for_drift(slope),
        slips=[
            (
                problem.chain.root(),
                r"That is the root of $\psi$, for a level that may be passed at any time.",
            )
        ],
        hints=[r"The tilted chain's drift is $\psi'(\theta)$."],
        solution=(
            r"Solve $\psi'(\theta) = b/n$, run the tilted chain for $n$ steps, and weigh by "
            r"$e^{-\theta S_n + n\psi}\,h(X_0)/h(X_n)$."
        ),
        settings={"story": "fixed"} | problem.values(),
    )


@question("markov-efficient", "Why the error is bounded")
def markov_efficient() -> Reason:
    return Reason(
        text="Why does Siegmund's algorithm keep a bounded relative variance for a finite chain?",
        right="The weight is exp(−θ*b) times factors that stay between two positive constants.",
        wrong={
            "The tilted chain's steps are independent.": (
                "They are as dependent as before; the eigenvector allows for that."
            ),
            "Every tilted path reaches the level, so there is "
            "no variance.": "The overshoot and the final state still vary the weight.",
        },
        hints=["What can the overshoot and $h(X_0)/h(X_T)$ be?"],
        solution=(
            "The overshoot is at most the largest reward, and $h$ has finitely many positive "
            "values. So any two weights differ by a bounded factor, whatever the level."
        ),
    )
