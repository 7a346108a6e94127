"""What the benchmarks share. Import it before NumPy: it pins the process to one core."""

import os
import platform
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

if "numpy" in sys.modules:
    raise RuntimeError("Import _timing before NumPy, or its thread limits have no effect.")
for library in ("NUMBA", "OMP", "OPENBLAS", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def best_of(work: Callable[[], object], repeats: int) -> float:
    """The least processor time, in seconds, of several calls. Warm up a compiled kernel first.

    On one core this is the wall time, less any that other programs took.
    """
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def print_machine(*packages: str) -> None:
    """Name the processor and the versions that the figures belong to."""
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    print(f"{names[0] if names else platform.processor()}, one core")
    versions = (f"{name} {version(name)}" for name in ("numpy", "numba", *packages))
    print(f"Python {platform.python_version()}, {', '.join(versions)}\n")


def print_table(header: list[str], rows: list[list[str]]) -> None:
    """Print a Markdown table."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, ["-" * width for width in widths], *rows):
        print("|", " | ".join(map(str.ljust, row, widths)), "|")
    print()
