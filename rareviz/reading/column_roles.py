"""What a student's columns mean: values, weights with hits, or draws with weights."""

import math
import re
from dataclasses import dataclass

import numpy as np

from rareviz import notation
from rareviz.arrays import Flags, Floats
from rareviz.errors import InputError, quoted
from rareviz.reading.columns import Column

ROLES = ("value", "log_value", "weight", "log_weight", "hit", "draw", "skip")
_NAMES = {
    "skip": r"unnamed\d*|index|idx|id|row|rownames?|rownumber|no|nr",
    "hit": r".*(hit|indicator|inevent|exceed|success).*|ind|event|inside|flag",
    "weight": r".*(weight|ratio|likelihood|gewicht|poids|peso).*|ws?|wts?|lrs?|l|iw",
    "draw": r".*(draw).*|xs?|ys?|zs?|samples?|sum|total",
    "value": r".*(value|contribution|estimat|output|payoff|term).*|v|h",
}
_ASK_FOR_HEADINGS = (
    "Head them with value, weight, log_weight, hit or draw, or name them in order with columns."
)


@dataclass(frozen=True)
class Output:
    log_weight: Floats
    hit: Flags
    weighted: bool  # whether the weights of the misses are known too
    notes: list[str]


def _role_of(name: str) -> tuple[str, float | None]:
    """The role that a heading names, if any, and ln of the base if it holds logarithms."""
    plain = re.sub(r"[\W_]", "", name.lower())
    logged = re.fullmatch(r"(?:log|ln|l(?=w$|lr$))(10|2(?!$))?(.*)|(.+)log(10)?", plain)
    base = None
    if logged:
        base, plain = (
            math.log(int(logged[1] or logged[4] or 0) or math.e),
            logged[2] or logged[3] or "value",
        )
    return next(
        (role for role, pattern in _NAMES.items() if re.fullmatch(pattern, plain)), ""
    ), base


def names_a_role(heading: str) -> bool:
    return _role_of(heading)[0] not in ("", "skip")


def _is_binary(column: Column) -> bool:
    return bool(((column.values == 1) | (column.logs == -math.inf)).all())


def _is_row_number(column: Column, place: int, columns: list[Column]) -> bool:
    values = column.values
    if not np.isfinite(values).all():
        return False
    if place == 0 and not column.name and any(other.name for other in columns):
        # A blank heading, as pandas and R write. Rows may have been filtered or shuffled since.
        return bool((values == values.round()).all() and values.max() > 1)
    return len(columns) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def interpret(columns: list[Column], level: float | None, given: str | None = None) -> Output:
    if given is not None:
        names = [name.strip() for name in given.split(",")]
        if len(names) != len(columns) or not set(names) <= set(ROLES):
            raise InputError(
                f"columns: {quoted(given)} should name all {len(columns)} columns, each from "
                f"{', '.join(ROLES)}."
            )
        columns = [
            Column(name, one.values, one.logs)
            for name, one in zip(names, columns, strict=True)
            if name != "skip"
        ]
    places = {id(column): place for place, column in enumerate(columns)}
    kept = [
        one
        for one in columns
        if given
        or not (
            _is_row_number(one, places[id(one)], columns)
            or (_role_of(one.name)[0] == "skip" and len(columns) > 1)
        )
    ]
    roles = _assign(kept, level)
    weight = roles.get("weight") or roles["value"]
    log_weight, logged = _logs(weight)
    described = {id(column): role + "s" for role, column in roles.items()} | {
        id(weight): "log " * logged + ("weights" if "weight" in roles else "values")
    }
    if "weight" in roles and "value" in roles and not roles.keys() & {"hit", "draw"}:
        log_value = _logs(roles["value"])[0]
        hit = log_value > -math.inf
        log_weight = log_weight + np.where(hit, log_value, 0)
    elif "hit" in roles:
        hit = roles["hit"].values == 1
    elif "draw" in roles and level is not None:
        hit = roles["draw"].values > level
        described[id(roles["draw"])] = f"draws, which hit above {notation.plain(level)}"
    elif "draw" in roles:
        raise InputError(
            "level: the file has draws with weights, so give the level that a draw must exceed, "
            "or choose the problem."
        )
    else:
        hit = log_weight > -math.inf
    used = (
        f"column {places[id(one)] + 1} as {described[id(one)]}"
        if id(one) in described
        else f"column {places[id(one)] + 1} not at all"
        for one in columns
    )
    return Output(
        log_weight,
        hit,
        len(roles) > 1,
        [f"{notation.count(hit.size)} rows were read: {', '.join(used)}."],
    )


def _assign(columns: list[Column], level: float | None) -> dict[str, Column]:
    if len(columns) == 1:
        if (
            _role_of(columns[0].name)[0] == "draw"
            and level is not None
            and columns[0].values.max() > max(level, 1)
        ):
            raise InputError("file: it has draws but no weights. Add each draw's likelihood ratio.")
        return {"value": columns[0]}
    roles: dict[str, Column] = {}
    unknown = []
    for column in columns:
        role = _role_of(column.name)[0]
        if role == "weight" and role in roles and _same_weights(roles[role], column):
            continue
        if role in roles:
            raise InputError(
                f"file: {quoted(roles[role].name)} and {quoted(column.name)} both look like the "
                f"{role} column. Keep one."
            )
        if role:
            roles[role] = column
        else:
            unknown.append(column)
    if "hit" in roles and not _is_binary(roles["hit"]):
        raise InputError(
            f"file: the hit column {quoted(roles['hit'].name)} may hold only 0 and 1, or "
            "TRUE and FALSE."
        )
    binary = sorted(filter(_is_binary, unknown), key=lambda column: column.values.min())
    if binary and "hit" not in roles:
        roles["hit"] = binary[0]
        unknown = [column for column in unknown if column is not binary[0]]
    if not roles.keys() & {"weight", "value"}:
        if len(unknown) == 2 and level is not None and "draw" not in roles:
            astride = [one for one in unknown if one.values.min() <= level < one.values.max()]
            if len(astride) == 1:
                roles["draw"] = astride[0]
                unknown = [column for column in unknown if column is not astride[0]]
        if len(unknown) != 1:
            raise InputError(
                f"file: it is not clear which column holds the weights. {_ASK_FOR_HEADINGS}"
            )
        roles["weight"] = unknown[0]
    elif len(roles) == 1 and "weight" in roles and unknown:
        raise InputError(f"file: it is not clear which column says what hit. {_ASK_FOR_HEADINGS}")
    if "weight" not in roles:
        return {role: column for role, column in roles.items() if role != "draw"}
    if "hit" in roles or "draw" in roles:
        return {role: roles[role] for role in ("weight", "hit" if "hit" in roles else "draw")}
    if "value" in roles and _is_product(roles["value"], roles["weight"]):
        return {"value": roles["value"]}
    return roles


def _same_weights(one: Column, other: Column) -> bool:
    return bool(np.allclose(_logs(one)[0], _logs(other)[0], atol=1e-3))


def _is_product(value: Column, weight: Column) -> bool:
    """Whether the values are the weights with the misses zeroed, and so are weighted already."""
    log_value = _logs(value)[0]
    hit = log_value > -math.inf
    return bool(np.allclose(log_value[hit], _logs(weight)[0][hit], atol=1e-3))


def _logs(column: Column) -> tuple[Floats, bool]:
    """Natural logarithms, and whether the column held logarithms already."""
    role, base = _role_of(column.name)
    negative = column.values < 0
    if base is None and not negative.any():
        return column.logs, False
    if base is None and role in ("weight", "value"):
        raise InputError(
            f"file: {quoted(column.name)} has negative numbers, such as {column.values.min():g}. "
            f"If they are logarithms, head the column log_{role}; negative values are not supported."
        )
    if base is None and (column.values == 0).mean() > 0.01:
        raise InputError(
            "file: a column mixes negative numbers with many zeros. If it holds logarithms, "
            "write a miss as -Inf and head it log_value."
        )
    if (
        column.values.max() > 1e12
        or column.values[np.isfinite(column.values)].min(initial=0) < -1e308
    ):
        raise InputError(f"file: {column.values.max():g} is too large to be a logarithm.")
    return column.values * (base or 1.0), True
