"""Simulate the pump log that chapter 10 reads, untidy records and all."""

import csv
import io
import math
import random
from datetime import datetime, timedelta
from pathlib import Path

TARGET = Path(__file__).resolve().parent.parent / "relialib" / "data" / "simulated_pump_log.csv"
SEED = 18  # ends with a pump still down
MTTF, LIFE_SHAPE, MTTR, REPAIR_SIGMA = 700, 1.4, 20, 1.4
OPENS, CLOSES = datetime(2021, 1, 1), datetime(2025, 1, 1)
CAUSES = ["Seal leak", "Bearing, drive end", "Motor trip", "Blocked strainer", "High vibration"]
TITLE = f"""\
# SIMULATED DATA: outages of six cooling-water pumps that do not exist
# Lives: Weibull, shape {LIFE_SHAPE}, mean {MTTF} h. Repairs: lognormal, sigma {REPAIR_SIGMA}, \
mean {MTTR} h.

"""

Record = tuple[datetime, datetime, str, str]


def outages(pump: str, rng: random.Random) -> list[Record]:
    """Alternate lives and repairs, from long enough before the window for a steady state."""
    scale, mu = MTTF / math.gamma(1 + 1 / LIFE_SHAPE), math.log(MTTR) - REPAIR_SIGMA**2 / 2
    found: list[Record] = []
    end = OPENS - timedelta(days=730)
    while True:
        start = end + timedelta(minutes=round(60 * rng.weibullvariate(scale, LIFE_SHAPE)))
        end = start + timedelta(minutes=round(60 * rng.lognormvariate(mu, REPAIR_SIGMA)))
        if start >= CLOSES:
            return found
        if end > OPENS - timedelta(days=14):  # the export begins a little early
            found.append((start, end, pump, CAUSES[int(rng.random() * len(CAUSES))]))


def as_recorded(outage: Record, rng: random.Random) -> list[Record]:
    """Now and then enter an outage twice, or as two work orders."""
    start, end, pump, cause = outage
    middle, luck = start + (end - start) / 2, rng.random()
    if luck < 0.02:
        return [outage, outage]
    if luck < 0.05:
        return [(start, middle, pump, cause), (middle, end, pump, "Waiting for parts")]
    if luck < 0.08:
        return [outage, (middle, end, pump, "Electrical check")]
    return [outage]


def pump_log(seed: int = SEED) -> str:
    """Return the text of the file."""
    rng = random.Random(seed)  # unlike NumPy's streams, this one is the same in every release
    true = [outage for number in range(101, 107) for outage in outages(f"P-{number}", rng)]
    records = sorted(record for outage in true for record in as_recorded(outage, rng))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["Work order", "Pump", "Stopped", "Restarted", "Cause"])
    for number, (start, end, pump, cause) in enumerate(records, 4001):
        restarted = f"{end:%d/%m/%Y %H:%M}" if end <= CLOSES else ""
        writer.writerow([f"WO-{number}", pump, f"{start:%d/%m/%Y %H:%M}", restarted, cause])
    return TITLE + text.getvalue()


if __name__ == "__main__":
    TARGET.write_text(pump_log(), encoding="utf-8", newline="\n")
