"""What the benchmarks of whole commands share."""

import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path


def timed(command: Sequence[str | Path], output: Path, folder: Path | None = None) -> float:
    """The seconds that the command takes to print into `output`. Its failure ends the benchmark."""
    with output.open("wb") as file:
        start = time.perf_counter()
        done = subprocess.run(command, cwd=folder, stdout=file, stderr=subprocess.PIPE, text=True)
        seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed: {done.stderr.strip()}")
    return seconds


def spread(values: Sequence[float]) -> str:
    """The median, with the lowest and the highest in brackets."""
    middle, low, high = (f"{value:#.3g}".rstrip(".") if value < 1000 else f"{value:,.0f}"
                         for value in (statistics.median(values), min(values), max(values)))
    return f"{middle} ({low}–{high})"
