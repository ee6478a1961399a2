"""How often a log's nominal 95% intervals contain the true availability, by simulation."""

import math

import numpy as np

import relialib as rl
from benchmarks.harness import print_table

TRUTH = 0.975
LOGS = 1000
CASES = [  # units, expected outages, Weibull shape of lives, lognormal sigma of repairs
    *((1, 300, 1, sigma) for sigma in (1, 1.4, 1.94, 2.5)),
    *((1, outages, 1, 1.94) for outages in (3, 10, 100)),
    (10, 300, 3, 1.94),
    (400, 580, 1, 1.94),
    (400, 580, 0.5, 1.94),
]


def simulate(
    rng: np.random.Generator, units: int, outages: int, shape: float, sigma: float
) -> rl.OutageLog:
    """Return the log of a fleet that is in its steady state when the window opens."""
    length = outages / units  # a cycle has mean 1
    scale, mu = TRUTH / math.gamma(1 + 1 / shape), math.log(1 - TRUTH) - sigma**2 / 2
    size = units, int(1.5 * length + 40)
    up, down = scale * rng.weibull(shape, size), rng.lognormal(mu, sigma, size)
    # The spell in progress is picked in proportion to its length, and a uniform part of it is left.
    left, is_down = rng.random(units), rng.random(units) > TRUTH
    up[:, 0] = np.where(
        is_down, 0, left * scale * rng.gamma(1 + 1 / shape, 1, units) ** (1 / shape)
    )
    down[:, 0] = np.where(is_down, left * rng.lognormal(mu + sigma**2, sigma, units), down[:, 0])
    end = (up + down).cumsum(axis=1)
    seen = end - down < length
    table = {"unit": np.nonzero(seen)[0], "start": (end - down)[seen], "end": end[seen]}
    return rl.OutageLog(table, unit="unit", window=(0, length), fleet_size=units)


def covers(log: rl.OutageLog, method: str) -> bool:
    if method == "exponential" and not (log.uptime and log.downtime):
        return False
    found = log.availability(method)
    return found.low <= TRUTH <= found.high


def main() -> None:
    rows = []
    for case in CASES:
        rng = np.random.default_rng(0)
        logs = (simulate(rng, *case) for _ in range(LOGS))
        shares = np.mean([(covers(log, "robust"), covers(log, "exponential")) for log in logs], 0)
        rows.append((*map(str, case), *(f"{share:.0%}" for share in shares)))
    columns = ("Units", "Outages", "Shape of lives", "Sigma of repairs", "Robust", "F")
    print_table(f"Coverage of a log's 95% intervals, in {LOGS:,} logs each", columns, rows)


if __name__ == "__main__":
    main()
