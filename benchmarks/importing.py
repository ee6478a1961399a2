"""The cost of ``import relialib`` beside ``import scipy.stats``, each in a new interpreter."""

import subprocess
import sys

from benchmarks.harness import duration, print_table


def import_time(module: str) -> float:
    code = f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def main() -> None:
    runs = [(import_time("relialib"), import_time("scipy.stats")) for _ in range(11)]
    ours, theirs = map(min, zip(*runs, strict=True))
    row = (duration(ours), duration(theirs), f"{ours / theirs:.2f}")
    print_table("Import", ("`import relialib`", "`import scipy.stats`", "Ratio"), [row])


if __name__ == "__main__":
    main()
