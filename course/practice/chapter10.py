"""Availability from an outage log"""

from math import exp, log, sqrt
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def _hours(draw: Draw, count: int) -> list[int]:
    """Return increasing times, 10 to 60 hours apart."""
    return (100 + np.cumsum(draw.rng.integers(10, 61, count))).tolist()


def _log(starts: Any, ends: Any, window: Any = (0, 1000), **options: Any) -> "rl.OutageLog":
    """Return a log in which all the records belong to one unit."""
    table = {"start": starts, "end": ends, "unit": ["A"] * len(starts)}
    return rl.OutageLog(table, unit="unit", window=window, **options)


def _in_the_same_outage(lengths: list[int]) -> float:
    """Return the fraction of all pairs of down hours that belong to one outage, by counting."""
    outage_of_hour = np.repeat(np.arange(len(lengths)), lengths)
    return float(np.equal.outer(outage_of_hour, outage_of_hour).mean())


def merging(draw: Draw) -> Short:
    """Merging records"""
    a, b, c, d, e, f = _hours(draw, 6)
    task = Draft(f"""One pump has three work orders: from hour {a} to {c}, from {b} to {d}, and from
    {e} to {f}. It ran at all other times. Estimate its MTTR, in hours.""")
    mttr = task.answer((d - a + f - e) / 2, "time")
    task.worked = f"""The first two records overlap, so they are one outage, from {a} to {d}. There
    are two outages, and their mean is $({d - a} + {f - e})/2 = {mttr}$ hours."""
    task.mistake((c - a + d - b + f - e) / 3, "Merge the records that overlap.")
    task.mistake((d - a + f - e) / 3, "After merging there are two outages, and not three.")
    task.mistake((c - a + d - b + f - e) / 2, "You counted the overlap twice.")
    return task.checked_by(lambda: _log([a, b, e], [c, d, f]).mttr())


def clipping(draw: Draw) -> Short:
    """Clipping to the window"""
    (a, opens, b), c = _hours(draw, 3), draw.whole(750, 785)
    down, window = b - opens + 800 - c, 800 - opens
    task = Draft(f"""A fan is observed from hour {opens} to hour 800. It was down from {a} to {b}.
    It stopped again at {c}, and has not restarted. For what fraction of the window was it down?""")
    u = task.answer(down / window, "probability")
    task.worked = f"""Count only the time inside the window. The down time is
    $({b} - {opens}) + (800 - {c}) = {down}$ hours, so the fraction is ${down}/{window} = {u}$."""
    task.mistake((down + opens - a) / window, "Leave out the down time before the window opens.")
    task.mistake((b - opens) / window, "The last outage counts until the window closes.")
    return task.checked_by(lambda: _log([a, c], [b, None], (opens, 800)).unavailability().value)


def units_that_never_failed(draw: Draw) -> Short:
    """Units that never failed"""
    fleet, n, each = draw.whole(5, 8), draw.whole(6, 9), draw.whole(20, 50)
    up, starts = fleet * 1000 - n * each, 100 * np.arange(1, n + 1)
    task = Draft(f"""A plant observes {fleet} pumps for 1000 hours. Its log has {n} outages, with
    {n * each} hours down in total. Two of the pumps never failed. Estimate the MTTF, in hours.""")
    mttf = task.answer(up / n, "time")
    task.worked = rf"""The pumps that never failed were up for the whole window. The total up time
    is ${fleet} \times 1000 - {n * each} = {up}$ hours, and ${up}/{n} = {mttf}$ hours."""
    task.mistake((up - 2000) / n, "Count the pumps that never failed too.")
    task.mistake(mttf + each, "Subtract the down time. This is the mean time between failures.")
    return task.checked_by(lambda: _log(starts, starts + each, fleet_size=fleet).mttf())


def forced_outage_rate(draw: Draw) -> Short:
    """Planned stops"""
    a, b, c, d = _hours(draw, 4)
    planned, forced = b - a, d - c
    excluded = [True, False]
    task = Draft(f"""A generator is observed for 1000 hours. It has a planned stop from hour {a} to
    {b}. A fault keeps it down from {c} to {d}. Estimate the forced outage rate.""")
    u = task.answer(forced / (1000 - planned), "probability")
    task.worked = f"""The forced outage lasts {forced} hours. The planned {planned} hours are
    neither up nor down, so leave them out of the total: ${forced}/(1000 - {planned}) = {u}$."""
    task.mistake(forced / 1000, "Planned time is neither up nor down. Leave it out of the total.")
    task.mistake((forced + planned) / 1000, "A planned stop is not a forced outage.")
    return task.checked_by(lambda: _log([a, c], [b, d], excluded=excluded).unavailability().value)


def spread_of_repairs(draw: Draw) -> Short:
    """The spread from the mean and the median"""
    median, mean = draw(3, 8, 2), draw(12, 30, 2)
    task = Draft(rf"""The outages in a log have a median of {median} hours and a mean of {mean}
    hours. Assume that they are lognormal. Find $\sigma$.""")
    sigma = task.answer(sqrt(2 * log(mean / median)))
    task.worked = rf"""The mean is $e^{{\sigma^2/2}}$ times the median. So
    $\sigma = \sqrt{{2\ln({mean}/{median})}} = {sigma}$."""
    task.mistake(sigma**2, r"This is $\sigma^2$. Take its square root.")
    task.mistake(sigma / sqrt(2), "You left out the factor 2.")
    return task.checked_by(lambda: brentq(lambda s: stats.lognorm.mean(s) - mean / median, 0.1, 4))


def robust_standard_error(draw: Draw) -> Short:
    """A standard error from the shares"""
    outages = [draw.whole(2, 9), draw.whole(20, 60), draw.whole(2, 9), draw.whole(5, 15)]
    shares = [outage / sum(outages) for outage in outages]
    task = Draft(rf"""A log has four cycles with equal up times. The outages last {listed(outages)}
    hours. Find the delta method's standard error $s$ of $\ln\hat q$, from each cycle's shares of
    the down time and the up time.""")
    s = task.answer(sqrt(sum((share - 0.25) ** 2 for share in shares)))
    task.worked = f"""The shares of the down time are {listed(shares)}. Each share of the up time is
    0.25. The squared differences add up to $s^2 = {s**2}$, so $s = {s}$."""
    task.mistake(s**2, "This is $s^2$. Take its square root.")
    task.mistake(sqrt(2 / 4), "This assumes exponential times. Measure the spread from the data.")
    return task.checked_by(lambda: stats.sem(outages, ddof=0) / np.mean(outages))


def lower_limit(draw: Draw) -> Short:
    """A lower limit for the availability"""
    n, q, s = draw.whole(20, 60), draw(0.01, 0.05, 2), draw(0.25, 0.45, 2)
    c = special.stdtrit(n - 1, 0.975)
    task = Draft(rf"""A log of {n} cycles gives $\hat q = {q}$, and $\ln\hat q$ has the standard
    error $s = {s}$. Find the lower limit of the delta method's 95% interval for the availability,
    with no extra outage added. Student's $t$ gives $c = {c}$.""")
    low = task.answer(1 / (1 + q * exp(c * s)), "probability")
    task.worked = rf"""The upper limit for $q$ is $\hat q\,e^{{cs}} = {q * exp(c * s)}$. So the
    lower limit for the availability is $1/(1 + {q * exp(c * s)}) = {low}$."""
    task.mistake(1 / (1 + q * exp(-c * s)), "This is the upper limit for the availability.")
    task.mistake(1 / (1 + q * exp(s)), "Multiply the standard error by $c$.")
    return task.checked_by(lambda: special.expit(stats.t.interval(0.95, n - 1, -log(q), s)[0]))


def missing_wait(draw: Draw) -> Short:
    """A kind of outage that the log may miss"""
    one_in, n = 10 * draw.whole(6, 15), draw.whole(20, 55)
    task = Draft(f"""Each repair, independently, must wait for a part with probability 1/{one_in}.
    What is the probability that a log of {n} outages contains no such wait?""")
    p = task.answer((1 - 1 / one_in) ** n, "probability")
    task.worked = f"""All {n} repairs must avoid the wait. The probability is
    $(1 - 1/{one_in})^{{{n}}} = {p}$."""
    task.mistake(1 - n / one_in, "You added the probabilities of a wait. Multiply those of none.")
    return task.checked_by(lambda: stats.geom.sf(n, 1 / one_in))


def effective_number(draw: Draw) -> Short:
    """The effective number of outages"""
    n, short, long = draw.whole(20, 60), draw.whole(2, 6), 10 * draw.whole(6, 20)
    total, squares = n * short + long, n * short**2 + long**2
    task = Draft(f"""A log has {n} outages of {short} hours each, and one more of {long} hours. Find
    the effective number of outages.""")
    effective = task.answer(total**2 / squares)
    task.worked = rf"""The lengths add up to {total}, and their squares to ${n} \times {short}^2 +
    {long}^2 = {squares}$. The effective number is ${total}^2/{squares} = {effective}$."""
    task.mistake(n + 1, "This is the actual number. A long outage lowers the effective number.")
    task.mistake(total / squares, "Square the total in the numerator.")
    return task.checked_by(lambda: 1 / _in_the_same_outage([short] * n + [long]))
