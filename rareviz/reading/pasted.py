"""Taking away what surrounds a number: a console's prompts and wrappers, TeX, and a label."""

import re
import unicodedata
from collections.abc import Iterator

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_PROMPTED = re.compile(r"\s*(?:>|julia>|octave:\d+>|In ?\[\d+\]:)[^\n]*\n(?=\s*\S)")
_WRAPPERS = r"float(?:16|32|64|128)?|longdouble|array|tensor|mpf|decimal|bigfloat|print|n(?=\[)"
_REWRITES = [
    (r"[−–—‐‑‒]", "-"),
    (r"\\left|\\right|\\[()]|\\(?:mathrm|text|operatorname)|[$\u200b\ufeff]", ""),
    (r"^(?:\\boxed|\\num)\{(.*)\}$|^`(.*)`$|^\*\*(.*)\*\*$", r"\1\2\3"),
    (r"\\(?:bar|overline) ?(?:\\phi|\{\\phi\})|φ[\u0304\u0305]", "q"),
    (r"\\[,;! ]", " "),
    (r"\\[dt]frac", "frac"),
    (r"\\[lc]?dots|(?<=\d)\.{3}", ""),
    (r"\\times|\\cdot", "*"),
    (r"\\pm|\+ ?/ ?-|(?<=[\d%]) ?(?:\+ -|- ?\+)|(?<![(^*/])\+-|(?<=\d \()\+-|plus or minus", "±"),
    (r"≈|≃|\\approx\b|\\simeq\b", "="),
    (r"\\", ""),
    (r"^([a-z][\w.]*) ?<- ", r"\1 = "),
    (r"(?<=\d)\{,\}(?=\d)", ","),
    (r"^(?:.* )?\[1\] (?=[-\d.\"i])", ""),  # R
    (r"^(?:.* )?out ?\[\d+\] ?[:=]", ""),  # IPython and Mathematica
    (r"^(?:>+|julia>|in ?\[\d+\]:=?) ?(?=[a-z(]|1 ?- ?[a-z])", ""),  # "> 1e-7" is a bound
    (r"\b(?:(?:math|np|numpy|scipy|sp|stats|st|special|statistics|mpmath|mp|torch)(?:\.|::))+", ""),
    (r", ?dtype ?= ?[\w.]+", ""),
    (rf"(?<![\w.])(?:{_WRAPPERS})(?=[(\[])", ""),
    (r"(?<![\w.])['\"]([-+\d.e]+)['\"]", r"\1"),
    (r"(?<=[\d.])`+[\d.]*", ""),  # Mathematica's precision
    (r"(?<=[\d.])\*\^", "e"),
    (r" ?// ?n$", ""),
    (r"(?<=\d)//(?=\d)", "/"),  # a fraction in Julia
    (r"(?<=\d)f(?=-?\d)", "e"),  # its Float32
    (r"\s*per ?cent", "%"),
    (r"\b(?:parts? )?per million\b", "ppm"),
    (r"(?<=[\d)\]%])\s*[.;]\s*$", ""),
]


def tidied(text: str) -> str:
    """In lower case, on one line, with one spelling for each sign."""
    while prompted := _PROMPTED.match(text):  # a command, and then its output
        text = text[prompted.end() :]
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda found: f"^({found[0].translate(_RAISED)})", text)
    text = re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", text)  # or 1½ would become 11/2
    text = re.sub(r"(\d+)(\([¼-¾⅐-⅞]\))", r"(\1+\2)", text)
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text).strip()
    return text


def depths(text: str) -> Iterator[int]:
    """How many brackets each character is inside. A bracket is outside itself."""
    depth = 0
    for one in text:
        depth -= one in ")]}"
        yield depth
        depth += one in "([{"


def split_outside_brackets(pattern: str, text: str) -> list[str]:
    depth, parts, start = [*depths(text), 0], [], 0
    for found in re.finditer(pattern, text):
        if not depth[found.start()]:
            parts.append(text[start : found.start()].strip())
            start = found.end()
    return [*parts, text[start:].strip()]


def without_label(text: str) -> str:
    """What follows "p =" or "estimate:". Several labelled numbers, or a bound, are left whole."""
    *labels, last = split_outside_brackets(r"(?<![<>!=])=|(?<=[a-z)]) ?:|\bis\b", text)
    for label in labels[1:]:
        if split_outside_brackets(r"[,;] ?[a-z]|\d [a-z_]+$|\b(?:and|or|with)\b", label)[1:]:
            return text
    if labels and re.match(r"[\d.]", labels[0]) and re.search(r"[\d,;] [a-z_]+$", labels[0]):
        return text
    return re.sub(r"^(?:~|about|approximately|approx\b\.?|roughly)\s*", "", last)
