"""A student's progress. It lives in their session, and in the file that they download."""

import json
from dataclasses import asdict, dataclass, field

from rareviz.errors import InputError, quoted
from rareviz.homework.assignment import MOST_VARIANTS
from rareviz.homework.questions import bank

FORMAT, VERSION = "rareviz-progress", 1
MOST_BYTES = 2**21


@dataclass
class Attempt:
    answer: str = ""  # the last one given
    tries: int = 0
    hints: int = 0  # revealed so far; one more than there are means the solution too
    solved: bool = False


@dataclass
class Progress:
    attempts: dict[tuple[str, int], Attempt] = field(
        default_factory=dict
    )  # by question and variant
    variants: dict[str, int] = field(default_factory=dict)  # the one on view in each lesson

    def attempt(self, name: str, variant: int) -> Attempt:
        return self.attempts.setdefault((name, variant), Attempt())

    def solved(self) -> set[str]:
        return {name for (name, _), attempt in self.attempts.items() if attempt.solved}

    def to_file(self) -> str:
        attempts = [
            {"question": name, "variant": variant, **asdict(attempt)}
            for (name, variant), attempt in list(self.attempts.items())
            if attempt != Attempt()
        ]
        return json.dumps(
            {"format": FORMAT, "version": VERSION, "variants": self.variants, "attempts": attempts},
            indent=1,
        )

    def absorb(self, loaded: "Progress") -> None:
        """Add a file's progress. Nothing that is solved here is lost."""
        self.variants |= loaded.variants
        for key, attempt in loaded.attempts.items():
            here = self.attempts.get(key, Attempt())
            self.attempts[key] = max(
                attempt, here, key=lambda one: (one.solved, one.tries, one.hints)
            )

    @staticmethod
    def from_file(data: bytes) -> "Progress":
        """All of it, or an InputError."""
        if len(data) > MOST_BYTES:
            raise InputError(
                f"file: a progress file has at most {MOST_BYTES // 2**20} MB, so this is "
                "something else."
            )
        try:
            found = json.loads(data)
        except (ValueError, RecursionError):
            found = None
        if not isinstance(found, dict) or found.get("format") != FORMAT:
            raise InputError(
                "file: it is not a rareviz progress file, or it is cut short or damaged."
            )
        if found.get("version") != VERSION:
            raise InputError(
                f"file: it has version {quoted(found.get('version'))}, and this rareviz reads "
                f"version {VERSION}. Update rareviz."
            )
        try:
            variants = dict(_key(name, variant) for name, variant in found["variants"].items())
            attempts = {
                _key(entry["question"], entry["variant"]): _attempt(entry)
                for entry in found["attempts"]
            }
        except (KeyError, TypeError, AttributeError):
            raise InputError(
                "file: the progress file is damaged: an entry is missing or of the wrong kind."
            ) from None
        return Progress(attempts, variants)


def _key(name: str, variant: object) -> tuple[str, int]:
    if name not in bank():
        raise InputError(
            f"file: it names the question {quoted(name)}, which this rareviz lacks. Update rareviz."
        )
    if type(variant) is not int or not 0 <= variant < 10 * MOST_VARIANTS:
        raise TypeError
    return name, variant


def _attempt(entry: dict[str, object]) -> Attempt:
    answer, tries, hints, solved = (entry[key] for key in ("answer", "tries", "hints", "solved"))
    if not (
        isinstance(answer, str)
        and type(tries) is int
        and type(hints) is int
        and isinstance(solved, bool)
    ):
        raise TypeError
    if min(tries, hints) < 0 or not answer.isprintable():
        raise TypeError
    return Attempt(answer, tries, hints, solved)
