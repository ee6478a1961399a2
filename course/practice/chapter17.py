"""Imperfect repair, overhauls and reliability growth"""

from functools import reduce
from math import exp, sqrt

import numpy as np
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import fminbound

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import Draw


def _area_under_hazard(shape: float, scale: float, start: float, end: float) -> float:
    life = rl.weibull(shape=shape, scale=scale)
    return quad(lambda t: rl.hazard(life, t), start, end)[0]


def _most_likely_scale(ends: list[int], counts: list[int]) -> float:
    return fminbound(lambda s: -stats.poisson.logpmf(counts, np.divide(ends, s) ** 2).sum(), 1, 200)


def minimal_repair(draw: Draw) -> Short:
    """Failures under minimal repair"""
    shape, scale = draw(1.4, 2.4, 2), 10 * draw.whole(30, 50)
    start, end = 100 * draw.whole(3, 5), 100 * draw.whole(7, 9)
    before, after = (start / scale) ** shape, (end / scale) ** shape
    task = Draft(f"""An engine has a Weibull hazard with shape {shape} and scale {scale} days. Under
    minimal repair, find its mean number of failures from age {start} to {end} days.""")
    count = task.answer(after - before)
    task.worked = rf"""Under minimal repair, $M(t) = H(t) = (t/\eta)^\beta$. So the mean number is
    $M({end}) - M({start}) = {after} - {before} = {count}$."""
    task.mistake(after, "This includes the failures before the first age.")
    task.mistake(((end - start) / scale) ** shape, "The engine is not new at the first age.")
    return task.checked_by(lambda: _area_under_hazard(shape, scale, start, end))


def scale_of_a_fleet(draw: Draw) -> Short:
    """The scale of a fleet"""
    ends, r = [10 * draw.whole(3, 8), 10 * draw.whole(9, 12)], draw.whole(3, 8)
    squares = [end**2 for end in ends]
    task = Draft(f"""Two machines were observed from new up to the ages of {listed(ends)} weeks. The
    first never failed, and the second failed {r} times. Assume one power law for both, with a known
    shape of 2. What is the maximum likelihood estimate of its scale, in weeks?""")
    scale = task.answer(sqrt(sum(squares) / r), "time")
    task.worked = rf"""The expected number of failures must equal the observed number. So
    $\eta^2 = \sum \tau_i^2/r = ({added(squares)})/{r}$, and $\eta = {scale}$ weeks."""
    task.mistake(ends[1] / sqrt(r), "Include the machine that never failed.")
    task.mistake(sum(ends) / sqrt(r), "Square each end separately, and then add.")
    return task.checked_by(lambda: _most_likely_scale(ends, [0, r]))


def laplace_for_a_fleet(draw: Draw) -> Short:
    """The Laplace test for a fleet"""
    a, b, end = draw.whole(60, 95), draw.whole(32, 48), 10 * draw.whole(5, 7)
    total, variance = a - 50 + b - end / 2, (100**2 + end**2) / 12
    task = Draft(f"""Two systems were observed from new, for 100 and {end} days. Each failed once:
    the first at {a} days, and the second at {b}. Find the Laplace statistic $Z$ for the fleet.""")
    z = task.answer(total / sqrt(variance))
    task.worked = rf"""From each age at failure, subtract half of that system's end:
    $({a} - 50) + ({b} - {end / 2}) = {total}$. The variance is $(100^2 + {end}^2)/12 = {variance}$.
    So $Z = {total}/\sqrt{{{variance}}} = {z}$."""
    task.mistake((a + b - 100) / sqrt(2 * 100**2 / 12), "Use each system's own end.")
    task.mistake(total / variance, "Divide by the square root of the variance.")
    ages, failed, unit = [a, 100, b, end], [1, 0, 1, 0], [1, 1, 2, 2]
    return task.checked_by(lambda: rl.trend_test(ages, failed=failed, unit=unit).statistic)


def overdispersion(draw: Draw) -> Short:
    """Pearson's statistic for overdispersion"""
    expected, shift = [draw.whole(2, 4), draw.whole(5, 7), draw.whole(8, 10)], draw.whole(3, 6)
    differences = np.array([shift, -1, 1 - shift])
    seen, squares = expected + differences, differences**2
    task = Draft(f"""A fitted power law expects {listed(expected)} failures for three engines. They
    had {listed(seen)} failures, in the same order. What is Pearson's statistic $X^2$?""")
    x = task.answer(sum(squares / expected))
    task.worked = f"""The squared differences are {listed(squares)}. Divide each by its expected
    number, and add: $X^2 = {added(squares / expected)} = {x}$."""
    task.mistake(sum(squares / seen), "Divide by the expected numbers, and not the observed ones.")
    return task.checked_by(lambda: stats.chisquare(seen, expected).statistic)


def overhaul_period(draw: Draw) -> Short:
    """The best overhaul period"""
    shape, scale = draw(1.4, 2.6, 2), 10 * draw.whole(30, 70)
    ratio = draw.whole(2, 8)
    count = ratio / (shape - 1)
    task = Draft(f"""An engine's failures follow a power law with shape {shape} and scale {scale}
    days. An overhaul makes the engine as good as new, and costs {ratio} times as much as a minimal
    repair. Which overhaul period gives the lowest cost rate, in days?""")
    period = task.answer(scale * count ** (1 / shape), "time")
    task.worked = rf"""At the best period, $M(a) = c_p/[(\beta - 1)c_f] = {count}$. So
    $a = {scale} \times {count}^{{1/{shape}}} = {period}$ days."""
    task.mistake(scale * ratio ** (1 / shape), r"You left out the factor $\beta - 1$.")
    task.mistake(scale * count, r"You left out the power $1/\beta$.")
    return task.checked_by(lambda: fminbound(lambda a: (ratio + (a / scale) ** shape) / a, 1, 1e5))


def virtual_age(draw: Draw) -> Short:
    """The virtual age in Kijima's model II"""
    q, x = draw.whole(3, 8) / 10, 10 * draw.whole(6, 20)
    task = Draft(f"""A machine fails and is repaired after every {x} days of running. In Kijima's
    model II with $q = {q}$, its virtual age just after a repair approaches a limit. What is this
    limit, in days?""")
    v = task.answer(q * x / (1 - q), "time")
    task.worked = rf"""Each run adds {x} days, and each repair multiplies the whole virtual age by
    $q$. At the limit, these two steps leave it unchanged: $v = {q}(v + {x})$. So
    $v = {q} \times {x}/{1 - q} = {v}$ days."""
    task.mistake(v + x, "This is the virtual age just before a repair.")
    task.mistake(q * x, "This is after the first repair. Some of the earlier age remains too.")
    return task.checked_by(lambda: reduce(lambda age, run: q * (age + run), [x] * 200, 0.0))


def next_run(draw: Draw) -> Short:
    """Surviving after an imperfect repair"""
    scale, v, x = 10 * draw.whole(30, 50), 10 * draw.whole(10, 25), 10 * draw.whole(8, 16)
    start, stop = (v / scale) ** 2, ((v + x) / scale) ** 2
    task = Draft(f"""A new pump has a Weibull hazard with shape 2 and scale {scale} days. A repair
    leaves it with a virtual age of {v} days. What is the probability that it then runs for {x} days
    without a failure?""")
    p = task.answer(exp(start - stop), "probability")
    task.worked = f"""The cumulative hazard increases by
    $H({v + x}) - H({v}) = {stop} - {start} = {stop - start}$. The probability is
    $e^{{-{stop - start}}} = {p}$."""
    task.mistake(exp(-((x / scale) ** 2)), "This is for a perfect repair.")
    task.mistake(exp(-stop), "Subtract the cumulative hazard at the start of the run.")
    return task.checked_by(lambda: exp(-_area_under_hazard(2, scale, v, v + x)))


def instantaneous_mtbf(draw: Draw) -> Short:
    """The instantaneous MTBF"""
    n, end, growth = draw.whole(20, 45), 100 * draw.whole(15, 40), draw(0.25, 0.45, 2)
    shape = 1 - growth
    task = Draft(f"""A development test stops after {end} hours, with {n} failures. The fitted power
    law has a growth rate of {growth}. What is the instantaneous MTBF at the end, in hours?""")
    mtbf = task.answer(end / n / shape, "time")
    task.worked = rf"""The cumulative MTBF is ${end}/{n} = {end / n}$ hours. The shape is
    $\beta = 1 - {growth} = {shape}$. Dividing the cumulative MTBF by $\beta$ gives {mtbf} hours."""
    task.mistake(end / n, "This is the cumulative MTBF, which includes the early failures.")
    task.mistake(end / n / growth, r"Divide by $\beta$, which is one minus the growth rate.")
    # The second route is the slope of M(t).
    return task.checked_by(lambda: 0.001 / (n * (1 + 0.001 / end) ** shape - n))
