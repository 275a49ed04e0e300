"""The one exception that rareviz raises on purpose."""


class InputError(ValueError):
    """Input that rareviz refuses. The message is one line: what, why, and what is allowed."""


def quoted(value: object, longest: int = 60) -> str:
    """A user's value, made safe to repeat inside a one-line message."""
    try:
        text = str(value)
    except ValueError:  # Python will not print an integer of thousands of digits
        return "a huge number"
    return repr(text if len(text) <= longest else text[:longest] + "…")
