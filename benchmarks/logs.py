"""Time and memory to read and summarise a long outage log, by its length and kind of time."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import relialib as rl
from benchmarks.harness import in_fresh_process, print_table

KINDS: dict[str, dict[str, Any]] = {
    "numbers": {},
    "numbers, decimal commas": {"sep": ";", "decimal": ","},
    "ISO dates": {"date_format": "%Y-%m-%d %H:%M:%S"},
    "day-first dates": {"date_format": "%d/%m/%Y %H:%M:%S"},
}


def write(path: Path, rows: int, options: dict[str, Any]) -> Callable[[], object]:
    """Return a call that writes ten years of records in random order, 200 for each unit."""
    rng = np.random.default_rng(0)
    start = rng.uniform(0, 87_600, rows)
    times = {"start": start, "end": start + rng.lognormal(0, 1.5, rows)}
    table = pd.DataFrame(times).round(4)
    if "date_format" in options:
        table = table.apply(pd.to_datetime, unit="h", origin="2015-01-01")
    table["unit"] = [f"unit-{k}" for k in rng.integers(rows // 200, size=rows)]
    table["cause"] = rng.choice(["Seal leak", "Bearing, drive end", "Motor trip"], rows)
    return lambda: table.to_csv(path, index=False, **options)


def summarise(path: Path) -> Callable[[], object]:
    return lambda: str(rl.OutageLog(rl.read_table(path), unit="unit"))


def main() -> None:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for kind, options in KINDS.items():
            for rows in (100_000, 1_000_000):
                in_fresh_process(write, path, rows, options)  # so that its memory is not counted
                size = f"{path.stat().st_size / 1e6:.0f} MB"
                results.append((kind, f"{rows:,}", size, *in_fresh_process(summarise, path)))
    columns = ("Times", "Rows", "File", "Time", "Peak memory")
    print_table("Reading and summarising an outage log", columns, results)


if __name__ == "__main__":
    main()
