"""Relative errors against mpmath for a four-unit cold standby, as repairs get quicker."""

import warnings
from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np
from jmarkov.ctmc import ctmc
from scipy import linalg

import relialib as rl
from benchmarks.chains import repyability_standby, standby_generator
from benchmarks.harness import print_table

RATIOS = [1e-1, 1e-3, 1e-5, 1e-7, 1e-9]
START = np.eye(5)[0]


@mp.workdps(200)
def exact(ratio: float) -> tuple[float, float, float]:
    """Return the unavailability, the MTTF and the unreliability at a thousandth of it."""
    q = mp.zeros(5)
    for failed in range(4):
        q[failed, failed + 1], q[failed + 1, failed] = ratio, 1
    for state in range(5):
        q[state, state] = -mp.fsum(q[state, :])
    weights = [mp.mpf(ratio) ** failed for failed in range(5)]
    mttf = float(mp.lu_solve(-q[:4, :4], mp.ones(4, 1))[0])
    q[4, :] = mp.zeros(1, 5)
    return float(weights[4] / mp.fsum(weights)), mttf, float(mp.expm(q * (mttf / 1000))[0, 4])


def routes(ratio: float, mission: float) -> dict[tuple[int, str], Callable[[], Any]]:
    """Return each library's way to each of the three quantities of `exact`."""
    q = standby_generator(4, ratio).toarray()
    stopped = np.vstack([q[:4], np.zeros(5)])
    balance = np.vstack([np.ones(5), q.T[1:]])
    model = rl.MarkovModel(q, up=range(4))
    return {
        (0, "relialib"): model.unavailability,
        (0, "numpy.linalg.solve"): lambda: np.linalg.solve(balance, START)[4],
        (0, "jmarkov"): lambda: ctmc(q).steady_state()[4],
        (0, "repyability"): lambda: repyability_standby(4, ratio).mean_unavailability(),
        (1, "relialib"): model.mttf,
        (1, "numpy.linalg.solve"): lambda: np.linalg.solve(-q[:4, :4], np.ones(4))[0],
        (1, "jmarkov"): lambda: ctmc(q).first_passage_time(4)[0, 0],
        (2, "relialib"): lambda: model.unreliability(mission),
        (2, "scipy.linalg.expm"): lambda: linalg.expm(stopped * mission)[0, 4],
        (2, "jmarkov"): lambda: ctmc(stopped).transient_probabilities(mission, START)[4],
    }


def error(route: Callable[[], Any], truth: float) -> str:
    with warnings.catch_warnings(action="ignore"):
        try:
            relative = abs(float(route()) / truth - 1)
        except (ValueError, np.linalg.LinAlgError):
            return "fails"
    return f"{relative:.0e}" if relative else "0"


def main() -> None:
    quantities = ["Unavailability", "MTTF", "Unreliability at MTTF/1000"]
    rows: dict[tuple[int, str], list[str]] = {}
    for ratio in RATIOS:
        truths = exact(ratio)
        for (k, library), route in routes(ratio, truths[1] / 1000).items():
            row = rows.setdefault((k, library), [quantities[k] * (library == "relialib"), library])
            row.append(error(route, truths[k]))
    columns = ("Quantity", "Library", *(f"{ratio:.0e}" for ratio in RATIOS))
    print_table("Relative error of a four-unit standby, by mttr/mttf", columns, rows.values())


if __name__ == "__main__":
    main()
