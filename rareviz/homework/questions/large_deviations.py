"""Tilted sums of a fixed length: the tilt, the approximations, steering, and events with a shape."""

import math

from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.questions.first_steps import SQUARED_ERROR, relative_variance
from rareviz.homework.typed import from_log
from rareviz.laws.discrete import TwoPoint
from rareviz.laws.light import Gamma, Normal, Uniform
from rareviz.numerics.light_sums import Side
from rareviz.problems.disc import Disc
from rareviz.problems.sum_tail import SumTail
from rareviz.problems.two_sided import TwoSided

_WALK = {"up": (0.4, 0.3, 0.35, 0.45), "n": (50, 40, 60), "level": (15, 12, 18, 20)}


@question("sum-chance", "sum-tail", "The ±1 walk", **_WALK)
def sum_chance(up: float, n: int, level: int) -> Compute:
    return chance_of(
        SumTail(TwoPoint(up, 1, -1), n, level),
        f"A ±1 walk from 0 has up chance {up}. What is $\\mathrm P(S_{{{n}}} > {level})$?",
        ["With $U$ steps up, $S_n = 2U - n$."],
        f"A binomial tail: $U \\ge {(n + level) // 2 + 1}$.",
    )


@question("sum-error", "sum-tail", "Its error under the tilt", **_WALK)
def sum_error(up: float, n: int, level: int) -> Compute:
    problem = SumTail(TwoPoint(up, 1, -1), n, level)
    variance = relative_variance(problem, "tilt") / 1e5
    return Compute(
        text=(
            f"For $\\mathrm P(S_{{{n}}} > {level})$ with up chance {up}, simulate with the up "
            f"chance that makes the mean of $S_{{{n}}}$ equal {level}. What is the relative "
            "error of $10^5$ samples?"
        ),
        answer=math.sqrt(variance),
        tolerance=0.03,
        slips=[(variance, SQUARED_ERROR)],
        hints=[
            f"That up chance is $q = (1 + {level}/{n})/2$.",
            "Sum (binomial chance under $p$) × (likelihood ratio) over the event; or simulate.",
        ],
        solution=(
            r"With $q = (1 + a/n)/2$, the second moment is $\sum_U \binom nU (p^2/q)^U "
            r"((1-p)^2/(1-q))^{n-U}$ over the event. Divide by the answer squared, subtract 1, "
            r"divide by $10^5$, and take the root."
        ),
        settings=problem.values() | {"samples": 10**5},
    )


@question("sum-uniform", "sum-tail", "Tilting uniform steps", aim=(0.8, 0.6, 0.65, 0.7, 0.75, 0.85))
def sum_uniform(aim: float) -> Compute:
    step = Uniform(0, 1)
    return Compute(
        text=f"Steps are uniform on $[0, 1]$. Which tilt $\\theta$ gives them the mean {aim}?",
        answer=step.theta_for_mean(aim),
        slips=[((aim - step.mean) / step.variance, "That formula is for normal steps.")],
        hints=[
            r"$\psi(\theta) = \ln((e^\theta - 1)/\theta)$.",
            r"Solve $\psi'(\theta) = 1/(1 - e^{-\theta}) - 1/\theta$ numerically.",
        ],
        solution=(
            r"Solve $1/(1 - e^{-\theta}) - 1/\theta = a/n$. A tilted step is then $\ln(1 + "
            r"U(e^\theta - 1))/\theta$, by inversion."
        ),
        settings={"step": step, "n": 30, "level": round(30 * aim, 6)},
    )


@question(
    "sum-bahadur-rao",
    "sum-tail",
    "Bahadur-Rao",
    shape=(2, 1, 3),
    n=(20, 10, 30, 50),
    times=(3, 1.5, 2.5),
)
def sum_bahadur_rao(shape: float, n: int, times: float) -> Compute:
    side = Side(Gamma(shape, 1), n, n * shape * times)
    approximation = side.log_bahadur_rao()
    return Compute(
        text=(
            f"Steps are gamma with shape {shape} and rate 1. What is the Bahadur-Rao "
            f"approximation to $\\mathrm P(S_{{{n}}} > {side.level:g})$?"
        ),
        answer=from_log(approximation),
        slips=[
            (from_log(side.log_chernoff), "This is Chernoff's bound, without the factor in front."),
            (
                from_log(approximation + math.log(side.theta)),
                r"The factor $\theta_a$ is missing from the denominator.",
            ),
        ],
        probability=True,
        hints=[
            r"$\psi(\theta) = -k\ln(1 - \theta)$, so $\theta_a = 1 - kn/a$.",
            r"You need $I = \theta_a a/n - \psi(\theta_a)$ and $\psi''(\theta_a)$.",
        ],
        solution=r"$e^{-nI}/(\theta_a\sqrt{2\pi n\,\psi''(\theta_a)})$.",
        settings={"step": side.step, "n": n, "level": side.level},
    )


@question("sum-why-tilt", "sum-tail", "What is special about tilts")
def sum_why_tilt() -> Reason:
    return Reason(
        text=(
            r"Steps are drawn independently from $g$ in place of $f$, and the path's weight "
            r"$\prod f(Y_i)/g(Y_i)$ is to depend on $S_n$ alone. What follows?"
        ),
        right="g is a tilt of f; its mean is ψ′(θ) and its variance ψ″(θ), so ψ is strictly convex.",
        wrong={
            "g is f shifted sideways.": (
                "A shift has this property for normal steps only, where it is also a tilt."
            ),
            "g is a tilt of f; its mean is θ and its "
            "variance that of f.": "That is so for standard normal steps, and not in general.",
        },
        hints=[
            r"$\ln(f/g)$ must turn sums into sums.",
            r"Differentiate $e^{\psi(\theta)} = \int e^{\theta y} f$ twice.",
        ],
        solution=(
            r"If $r = \ln(f/g)$ makes $r(x) + r(y)$ a function of $x + y$, then $r$ is linear, "
            r"so $g = f e^{\theta y - \psi}$. Inside its domain $\psi$ may be differentiated "
            r"under the integral any number of times. That gives $\psi' = \mathrm E_\theta Y$ "
            r"and $\psi'' = \mathrm{Var}_\theta Y > 0$; "
            r"in several dimensions, the mean vector and the covariance matrix."
        ),
    )


@question(
    "steer-next",
    "state-dependent",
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


@question(
    "steer-overshoot", "state-dependent", "The overshoot", rate=(1, 0.5, 2), times=(2, 1.5, 3, 4)
)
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
    "state-dependent",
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


@question("steer-efficiency", "state-dependent", "Two kinds of efficiency")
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


@question("steer-limit", "state-dependent", "The first steps, given the event")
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


_SIDES = {"low": (-0.55, -0.4, -0.6, -0.7), "high": (0.5, 0.45, 0.65)}


@question("sides-chance", "two-sided", "The probability", n=(60, 30, 40), **_SIDES)
def sides_chance(n: int, low: float, high: float) -> Compute:
    return chance_of(
        TwoSided(Normal(0, 1), n, low, high),
        f"For {n} standard normal steps, what is the chance that their mean is at most {low} or "
        f"above {high}?",
        [r"The mean is normal with standard deviation $1/\sqrt n$."],
        r"$\Phi(\text{low}\sqrt n) + 1 - \Phi(\text{high}\sqrt n)$.",
    )


@question("sides-rate", "two-sided", "The rate", **_SIDES)
def sides_rate(low: float, high: float) -> Compute:
    rates = sorted(Normal(0, 1).rate_function(end) for end in (low, high))
    return Compute(
        text=(
            "For standard normal steps, what is the limit of $\\frac1n \\ln \\mathrm P(S_n/n "
            f"\\le {low} \\text{{ or }} S_n/n > {high})$?"
        ),
        answer=-rates[0],
        slips=[
            (-rates[1], "That is the less likely side. The larger chance wins."),
            (-sum(rates), "The chances add, not their exponents."),
        ],
        hints=["$I(x) = x^2/2$.", "Of two exponentials, the slower decides."],
        solution=r"$-\min(I(\text{low}), I(\text{high}))$.",
        settings={"low": low, "high": high},
    )


@question("sides-one-tilt", "two-sided", "Why one tilt fails")
def sides_one_tilt() -> Reason:
    return Reason(
        text=(
            "Given a two-sided event, the steps tend to the tilt for its likelier side. If the "
            "other side is nearly as likely, how good is sampling from that tilt?"
        ),
        right=(
            "It is unbiased but not logarithmically efficient, and can be worse than crude "
            "Monte Carlo."
        ),
        wrong={
            "It is biased, because it never reaches the other side.": (
                "It does reach it, very rarely, and then with a weight that makes up for it."
            ),
            "It is logarithmically efficient, as it matches the law given the event.": (
                "The variance comes from the side that it neglects, however small that "
                "side's share."
            ),
        },
        hints=["Work out the second moment's part from the other side, for normal steps."],
        solution=(
            r"For sides $b < 0 < a$, that part is $e^{na^2}\,\mathrm P(N(-a, 1/n) \le b) "
            r"\approx e^{n(a^2 - (a+b)^2/2)}$ when $|b| > a$. For $|b|$ near $a$ it grows with "
            r"$n$, while crude's second moment, $p$, falls."
        ),
    )


@question(
    "sides-steer", "two-sided", "Choosing a side", position=(2, -3, -1, 1, -4), done=(20, 10, 30)
)
def sides_steer(position: float, done: int) -> Compute:
    problem, left = TwoSided.of(), 60 - done
    down, up = (
        Side(side.step, left, side.level - position, side.upper).log_chernoff
        for side in problem.sides
    )
    return Compute(
        text=(
            "For 60 standard normal steps with low = −0.55 and high = 0.5, the walk stands at "
            f"{position} after {done} steps. With what chance does the state-dependent method "
            "tilt the next step downwards?"
        ),
        answer=1 / (1 + math.exp(up - down)),
        slips=[(0.5, "The sides are chosen in proportion to their Chernoff bounds.")],
        probability=True,
        hints=[
            "The boundaries for the sum are $n$ times low and high.",
            "Covering a distance $d$ in $j$ steps has the bound $e^{-d^2/(2j)}$.",
        ],
        solution=(
            "The low side's bound over the sum of both. Compare the presets: this method counts "
            "both sides, where one tilt counts one."
        ),
        settings={"method": "state-dependent"},
    )


@question(
    "sides-disc",
    "two-sided",
    "The dominating point",
    x=(2, 3, 4),
    y=(2, 1, 3),
    radius=(1, 0.5, 1.5),
)
def sides_disc(x: float, y: float, radius: float) -> Compute:
    problem = Disc(20, (x, y), radius)
    return Compute(
        text=(
            "The mean of $n$ standard normal steps in the plane is to lie in the disc about "
            f"$({x}, {y})$ of radius {radius}. What is the first coordinate of the best tilt "
            "$\\theta$, for large $n$?"
        ),
        answer=problem.aim(problem.nearest_distance)[0],
        slips=[
            (x, "That aims at the centre; the nearest point of the disc dominates."),
            (problem.nearest_distance, r"This is the length of $\theta$."),
        ],
        hints=[r"Here $I(x) = |x|^2/2$, and the tilted mean is $\theta$ itself."],
        solution=(
            r"$\theta = c\,(1 - r/|c|)$. A convex event lies beyond its tangent there, so $L "
            r"\le e^{-nI}$ on it, and the method is logarithmically efficient."
        ),
        settings={"story": "disc"} | problem.values(),
    )
