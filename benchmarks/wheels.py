"""Whether every dependency has a wheel for each kind of laptop, by `pip download`."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.requirements import Requirement

_REQUIREMENTS = Path(__file__).parents[1] / "requirements.txt"
_GLIBC = [f"manylinux_2_{minor}" for minor in range(17, 29)] + ["manylinux2014"]
# sys_platform, platform_machine, and pip's tags
LAPTOPS = {
    "intel-mac": ("darwin", "x86_64", ["macosx_12_0_x86_64"]),
    "apple-mac": ("darwin", "arm64", ["macosx_14_0_arm64"]),
    "windows": ("win32", "AMD64", ["win_amd64"]),
    "linux-arm": ("linux", "aarch64", [f"{glibc}_aarch64" for glibc in _GLIBC]),
}


def requirements(laptop: str) -> list[Requirement]:
    """Those that apply there. pip would judge the markers by this machine."""
    system, machine, _ = LAPTOPS[laptop]
    lines = _REQUIREMENTS.read_text("utf-8").splitlines()
    every = [Requirement(line) for line in lines if line and not line.startswith("#")]
    there = {"sys_platform": system, "platform_machine": machine}
    return [one for one in every if one.marker is None or one.marker.evaluate(there)]


def _download(laptop: str, python: str, folder: str) -> str | None:
    """pip's complaint, if it has one."""
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary=:all:"]
    command += ["--dest", folder, "--python-version", python]
    command += [f"--platform={tag}" for tag in LAPTOPS[laptop][2]]
    command += [f"{one.name}{one.specifier}" for one in requirements(laptop)]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stderr.strip().rpartition("\n")[2] if done.returncode else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", nargs="+", default=["3.11", "3.13"], metavar="VERSION")
    parser.add_argument("--laptop", nargs="+", default=list(LAPTOPS), choices=list(LAPTOPS))
    options = parser.parse_args()
    failed = False
    for laptop in options.laptop:
        for python in options.python:
            with tempfile.TemporaryDirectory() as folder:
                complaint = _download(laptop, python, folder)
                found = dict(wheel.name.split("-")[:2] for wheel in Path(folder).glob("*.whl"))
            failed |= complaint is not None
            outcome = complaint or f"{len(found)} wheels, with numba {found['numba']}"
            print(f"{laptop:<10} Python {python:<5} {outcome}", flush=True)
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
