"""Where the files that come with rareviz are."""

from pathlib import Path


def shipped(name: str) -> Path:
    """A file or folder that sits beside the package in a checkout, and inside it in a wheel."""
    package = Path(__file__).parents[2]
    return package / name if (package / name).exists() else package.parent / name
