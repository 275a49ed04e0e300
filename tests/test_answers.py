"""Reading and marking typed answers."""

import json
import math
import random
from decimal import Decimal
from pathlib import Path

import pytest
from tables import read_csv

import rareviz
from rareviz import cli
from rareviz.reading import expressions

# What the table asks the feedback to mention, in the words that ours uses.
PHRASES = {
    "": "",
    "the mean was used as the rate": "mean was used as the rate",
    "this is the complement": "complement",
    "digits right but the power of ten is not": "digits are right but the power of ten is not",
    "small is not zero": "Small is not zero",
    "this is one successful path's likelihood ratio": "one successful path's likelihood ratio",
    "both tails were counted": "Both tails were counted",
    "forms that are accepted": "Accepted forms",
    "division by zero": "division by zero",
    "too large": "too large",
}


@pytest.mark.parametrize("row", read_csv("answers"), ids=lambda row: row["answer"])
def test_the_table_of_answers(row, capsys):
    assert (
        cli.main(
            [
                "check",
                row["problem"],
                *row["parameters"].split(),
                "--answer",
                row["answer"],
                "--json",
            ]
        )
        == 0
    )
    mark = json.loads(capsys.readouterr().out)
    assert (
        mark["status"] == row["status"]
        and PHRASES[row["feedback_should_mention"]] in mark["feedback"]
    )
    assert (mark["read_as"] is None) == (row["status"] == "unreadable")


@pytest.mark.parametrize(
    "text",
    [
        "4.54*10**-5",
        "4.54·10^(−5)",
        "4,54 · 10⁻⁵",
        "4.54 X 10 ^ -5",
        "4.54x10-5",
        "4.54D-05",
        "45.4e-6",
        ".0000454",
        r"$4.54\times10^{-5}$",
        r"\frac{1}{e^{10}}",
        "p = 4.54e-5",
        "P(X>30) ≈ 4.54e-5.",
        "~4.54e-5",
        "1 in 22,026.5",
        "1/22 026",
        "e⁻¹⁰",
        "e**-10",
        "np.exp(-30/3)",
        "1-(1-exp(-10))",
        "0,00454 %",
        "４.５４e-５",
        "sqrt(e^-20)",
        "10^-4.343",
    ],
)
def test_kindred_forms(text):
    assert rareviz.check("exponential-tail", text).status == "right"


def test_precedence_and_thousands():
    expected = {
        "-2^2": -4,
        "2^3^2": 512,
        "2^-1": 0.5,
        "1/2/4": 0.125,
        "2(3+4)": 14,
        "1.234,5": 1234.5,
        "1,000,000": 1e6,
        "5,097": 5.097,
    }
    assert {text: float(expressions.read(text)) for text in expected} == expected
    assert expressions.read("133,000", expect_large=True) == 133_000
    assert rareviz.check("gaussian-tail", "1 - Φ(5)").status == "right"


def test_any_number_reads_back_in_any_style():
    rng, raised = random.Random(0), str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    for _ in range(1500):
        mantissa, power = f"{rng.uniform(1, 10):.{rng.randrange(7)}f}", rng.randrange(-3000, 300)
        ending = rng.choice(
            [
                f"e{power}",
                f" E {power:+03d}",
                f" x 10^{power}",
                f"*10**({power})",
                f"×10{str(power).translate(raised)}",
                rf" \cdot 10^{{{power}}}",
            ]
        )
        text = (mantissa.replace(".", rng.choice(".,")) + ending).replace("-", rng.choice("-−–"))
        assert expressions.read(text) == Decimal(mantissa).scaleb(power), text


def test_any_expression_has_its_value():
    rng = random.Random(1)

    def build(depth):
        if not depth:
            value = round(rng.uniform(0.5, 3), 2)
            return str(value), value
        (left, a), (right, b) = build(depth - 1), build(rng.randrange(depth))
        return rng.choice(
            [
                (f"({left}+{right})", a + b),
                (f"({left}*{right})", a * b),
                (f"({left}/{right})", a / b),
                (f"sqrt({left})", math.sqrt(a)),
                (f"({left})^2", a * a),
            ]
        )

    for _ in range(300):
        text, value = build(3)
        assert float(expressions.read(text)) == pytest.approx(value)


def test_garbage_is_marked_or_unreadable_and_never_raises():
    rng = random.Random(2)
    pieces = [
        *"0123456789.,e^*/+-()%{}± ",
        "exp",
        "ln",
        "sqrt",
        "frac",
        "phi",
        "9^9",
        "1e999999999",
        "⁻",
        "٣",
        "\0",
        "\n",
        "__import__",
        "10^",
    ]
    texts = [
        "",
        "(" * 150,
        "-" * 199 + "1",
        "2^" * 90 + "2",
        "9" * 5000,
        "exp(exp(exp(9)))",
        "0^-1",
        "0^0",
        "ln(0)",
        "e-10",
        "nan",
        "inf",
    ]
    for text in texts + ["".join(rng.choices(pieces, k=rng.randrange(1, 9))) for _ in range(6000)]:
        mark = rareviz.check("gaussian-tail", text)
        assert mark.status in ("wrong", "unreadable") and mark.feedback, text


def test_nothing_in_the_package_evaluates_text():
    for path in Path(rareviz.__file__).parent.rglob("*.py"):
        assert not {"eval(", "exec("} & set(path.read_text("utf-8").replace("(", "( ").split())


@pytest.mark.parametrize(
    ("problem", "parameters", "answer", "phrase"),
    [
        ("exponential-tail", {}, "exp(10)", "inverted"),
        ("exponential-tail", {}, "-10", "natural logarithm"),
        ("exponential-tail", {}, "4.6e-5", "Close"),
        ("tail", {"law": "exponential(4)", "level": 2}, "exp(-0.5)", "rate was used as the mean"),
        ("tail", {"law": "normal(0,2)", "level": 8}, "0.02275", "variance was used"),
        ("ruin", {}, "1", "trivial root"),
        ("ruin", {}, "exp(-100/6)", "Lundberg's bound"),
        ("two-sided", {}, "5.376e-5", "one side alone"),
    ],
)
def test_slips_are_named(problem, parameters, answer, phrase):
    mark = rareviz.check(problem, answer, **parameters)
    assert mark.status == "wrong" and phrase in mark.feedback


@pytest.mark.parametrize(
    ("answer", "sampling", "status"),
    [
        ("4.8e-5", {}, "wrong"),
        ("4.8e-5", {"standard_error": 2e-6}, "right"),
        ("4.8e-5", {"standard_error": "4%"}, "right"),
        ("(4.8 ± 0.2)e-5", {}, "right"),
        ("4.8e-5 +/- 2e-7", {}, "wrong"),
        ("4.570e-5", {"standard_error": 1e-8}, "wrong"),
        ("4.81e-5", {"samples": 10_000}, "right"),
        ("4.812345e-5", {"samples": 10**6}, "wrong"),
        ("5.2e-5", {"samples": 10**6}, "right"),
        ("9e-5", {"standard_error": 1}, "wrong"),
        ("0", {"samples": 100, "method": "crude"}, "wrong"),
    ],
)
def test_a_simulated_answer_is_judged_by_its_sampling_error(answer, sampling, status):
    assert rareviz.check("exponential-tail", answer, **sampling).status == status


@pytest.mark.parametrize(
    ("settings", "phrase"),
    [
        ({"proposal": "uniform(20,22)"}, "misses part of the event"),
        ({"proposal": "exponential(1)", "offset": 21}, "misses part of the event"),
        ({"proposal": "normal(21,3)"}, "too light"),
        ({"proposal": "exponential(2)", "offset": 20}, "too light"),
        ({"proposal": "gamma(2.5,1)", "offset": 20}, "too light"),
        ({"law": "pareto(2,1)", "proposal": "lognormal(3,2)"}, "too light"),
        ({"law": "pareto(2,1)", "proposal": "pareto(4,20)"}, "too light"),
        ({"law": "geometric(0.3)", "proposal": "poisson(25)"}, "too light"),
        (
            {"law": "poisson(9)", "proposal": "poisson(20)", "offset": 0.5},
            "misses part of the event",
        ),
    ],
)
def test_your_own_problem_warns(settings, phrase):
    result = rareviz.run("tail", samples=2000, **settings)
    assert result.verdict == "failed" and phrase in result.reasons[0]
