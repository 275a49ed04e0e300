"""The numbers above the charts, as text."""

import math
from typing import Any

from rareviz import notation
from rareviz.engine.verdict import Z95, Estimate
from rareviz.ui.lesson import Facts

_BEYOND_LUCK = 4  # standard errors; a larger miss is not put down to the seed


def _card(role: str, label: str, value: str, detail: str) -> dict[str, str]:
    return {"role": role, "label": label, "value": value, "detail": detail}


def _interval(log_value: float, error: float) -> str:
    digits = notation.digits_for(error)
    low = log_value + math.log1p(-Z95 * error) if Z95 * error < 1 else -math.inf
    high = log_value + math.log1p(Z95 * error)
    ends = [notation.from_log(end, digits).partition(" × ") for end in (low, high)]
    if ends[0][2] and ends[0][2] == ends[1][2]:
        return f"({ends[0][0]} to {ends[1][0]}) × {ends[0][2]}"
    return " to ".join("".join(end) for end in ends)


def estimate_card(estimate: Estimate, label: str, role: str = "sampling") -> dict[str, str]:
    label = f"{label}, {notation.count(estimate.samples)} samples"
    if estimate.log_value is None:
        bound = estimate.log_upper_bound
        detail = (
            "so no estimate"
            if bound is None
            else f"below {notation.from_log(bound, 2)} with 95% confidence"
        )
        return _card(role, label, "no hits", detail)
    error = estimate.relative_error
    value = notation.from_log(estimate.log_value, notation.digits_for(error))
    if error is None:
        return _card(role, label, value, "its error is unknown")
    if error < 1e-10 and estimate.verdict == "ok":
        return _card(role, label, value, "no sampling error: only rounding remains")
    trust = "" if estimate.verdict == "ok" else ", not to be trusted"
    detail = f"95%: {_interval(estimate.log_value, error)}{trust}"
    return _card(role, label, f"{value} ± {notation.percent(error)}", detail)


def exact_card(log_exact: float | None, estimate: Estimate) -> dict[str, str]:
    if log_exact is None:
        return _card("exact", "Exact answer", "not known", "five digits are out of reach here")
    errors = estimate.errors_from(log_exact)
    if errors is None or estimate.log_value is None:
        detail = "computed without simulation"
    elif (estimate.relative_error or 0) < 1e-6 and abs(estimate.log_value - log_exact) < 5e-6:
        detail = "the estimate agrees in every digit shown"
    elif abs(estimate.log_value - log_exact) > math.log(2):
        factor = notation.from_log(abs(estimate.log_value - log_exact), 2)
        detail = f"the estimate is {factor} times too {'high' if errors > 0 else 'low'}"
    else:
        size = f"{abs(errors):.1f}" if abs(errors) < 1000 else notation.number(abs(errors), 2)
        distance = f"{size} standard errors {'above' if errors > 0 else 'below'}"
        detail = f"the estimate is {distance}"
        if estimate.verdict == "ok" and Z95 < abs(errors) < _BEYOND_LUCK:
            seeds = 1 / math.erfc(abs(errors) / math.sqrt(2))
            detail = f"an unlucky seed (1 in {notation.number(seeds, 1)}): {distance}"
    return _card("exact", "Exact answer", notation.from_log(log_exact, 5), detail)


def crude_card(crude: Estimate | None) -> dict[str, str]:
    if crude is None:
        return _card(
            "crude", "Crude at equal cost", "not run", "a crude sample would cost too much"
        )
    return estimate_card(crude, "Crude at equal cost", "crude")


def diagnostics(estimate: Estimate) -> Facts:
    facts = {"Hits": notation.count(estimate.hits)} if estimate.r_hat is None else {}
    if estimate.effective_samples is not None:
        facts["Effective sample size"] = notation.number(estimate.effective_samples)
    if estimate.r_hat is None:
        k = estimate.pareto_k
        if k is not None:  # equal weights have no tail to fit
            facts["Pareto k̂"] = f"{k:.2f}".replace("-", "−")
    else:
        facts["R̂"] = f"{estimate.r_hat:.3f}" if estimate.r_hat < 100 else "above 100"
    return facts


def outcome(estimate: Estimate, cards: list[dict[str, str]], facts: Facts) -> dict[str, Any]:
    return {
        "cards": cards,
        "verdict": estimate.verdict,
        "reasons": list(estimate.reasons),
        "facts": list((facts | diagnostics(estimate)).items()),
    }
