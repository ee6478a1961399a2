"""Confidence intervals and tests for availability"""

from math import ceil, exp, sqrt
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import DROPPED, Draw


def _record(draw: Draw) -> tuple[int, float, float, str]:
    n, up, down = draw.whole(5, 15), draw(4000, 9000, 2), draw(40, 150, 2)
    words = f"""A record of {n} complete cycles has {up} hours up and {down} hours down in total.
        Lives and repairs are exponential."""
    return n, up, down, words


def _log_error(n: Any) -> Any:
    """Return the exact error of ln(estimate/q) in a very long record, scaled to n cycles."""
    return np.sqrt(2 * stats.loggamma.var(1e9) * 1e9 / n)


def _lower_limit(lives: list[float], repairs: list[float]) -> float:
    """Return the library's one-sided 95% limit for the availability."""
    return rl.estimate_availability(lives, repairs, confidence=0.9).low


def exact_lower_limit(draw: Draw) -> Short:
    """The exact interval"""
    n, up, down, record = _record(draw)
    q, f = down / up, special.fdtri(2 * n, 2 * n, 0.975)
    task = Draft(f"""{record} Find the lower limit of the exact 95% interval for the availability.
    With {2 * n} and {2 * n} degrees of freedom, $F_{{0.975}} = {f}$.""")
    low = task.answer(1 / (1 + q * f), "probability")
    task.worked = rf"""Here $\hat q = {down}/{up} = {q}$. The upper limit for $q$ is ${q} \times {f}
    = {q * f}$. So the lower limit for the availability is $1/(1 + {q * f}) = {low}$."""
    task.mistake(1 / (1 + q / f), "This is the upper limit. A large $q$ gives a low availability.")
    task.mistake(1 / (1 + q), "This is the estimate, and not its lower limit.")
    return task.checked_by(lambda: rl.estimate_availability([up / n] * n, [down / n] * n).low)


def unequal_numbers(draw: Draw) -> Short:
    """More repairs than lives"""
    m, n, q = draw.whole(3, 5), draw.whole(12, 20), draw(0.005, 0.03, 2)
    right, wrong = special.fdtri(2 * n, 2 * m, 0.05), special.fdtri(2 * m, 2 * n, 0.05)
    task = Draft(rf"""From {m} lives and {n} repairs, all exponential, you estimate MTTR/MTTF as
    $\hat q = {q}$. Find the one-sided 95% upper limit for $q$. With the numerator's degrees of
    freedom first, $F_{{0.05}}({2 * m}, {2 * n}) = {wrong}$ and
    $F_{{0.05}}({2 * n}, {2 * m}) = {right}$.""")
    high = task.answer(q / right)
    task.worked = rf"""The repairs are in the numerator of $\hat q/q$, so the degrees of freedom are
    {2 * n} and {2 * m}. The upper limit is $\hat q/F_{{0.05}} = {q}/{right} = {high}$."""
    task.mistake(q / wrong, "The numerator's degrees of freedom come from the repairs.")
    task.mistake(q * right, "Divide by the lower quantile. You multiplied.")
    return task.checked_by(lambda: 1 / _lower_limit([1] * m, [q] * n) - 1)


def standard_error(draw: Draw) -> Short:
    """The standard error of an availability"""
    n, a = draw.whole(30, 90), draw(0.85, 0.96, 2)
    large_sample = rl.sampling_distribution(mttf=a, mttr=1 - a, n=10**5)
    task = Draft(f"""From {n} complete cycles of exponential times, an availability is estimated as
    {a}. Find the approximate standard error of this estimate, by the delta method.""")
    error = task.answer(a * (1 - a) * sqrt(2 / n))
    task.worked = rf"""The standard error is
    $AU\sqrt{{2/n}} = {a} \times {1 - a} \times \sqrt{{2/{n}}} = {error}$."""
    task.mistake(sqrt(a * (1 - a) / n), "This formula is for a fraction of units that survive.")
    task.mistake(error / sqrt(2), "Lives and repairs each add $1/n$ to the variance.")
    task.mistake(sqrt(2 / n), r"This is the standard error of $\ln\hat q$.")
    return task.checked_by(lambda: large_sample.std() * sqrt(10**5 / n))


def outages_needed(draw: Draw) -> Short:
    """How many outages are needed?"""
    percent = draw(6, 19, 2)
    error, needed = percent / 100, 2 * (100 / percent) ** 2
    task = Draft(f"""Lives and repairs are exponential. By the delta method, how many complete
    cycles are needed to estimate MTTR/MTTF with a relative standard error of at most
    {percent}%?""")
    n = task.answer(ceil(needed), "count")
    task.worked = rf"""The relative standard error is $\sqrt{{2/n}}$. So $n$ must be at least
    $2/{error}^2 = {round(needed, 2)}$, and the smallest such whole number is {n}."""
    task.mistake(ceil(needed / 2), "Lives and repairs each add $1/n$ to the variance.")
    task.mistake(ceil(200 / percent), "The error falls as the square root of the number.")
    return task.checked_by(lambda: 1 + np.sum(_log_error(np.arange(1, 999)) > error + 1e-9))


def wald_on_the_log_scale(draw: Draw) -> Short:
    """A Wald interval on the log scale"""
    n, up, down, record = _record(draw)
    q, error = down / up, sqrt(2 / n)
    task = Draft(rf"""{record} Find the upper limit for $q$, which is MTTR/MTTF, from the 95% Wald
    interval for $\ln q$. Use 1.96 standard errors.""")
    high = task.answer(q * exp(1.96 * error))
    task.worked = rf"""The estimate is $\hat q = {q}$, and $\ln\hat q$ has the standard error
    $s = \sqrt{{2/{n}}} = {error}$. So the upper limit is $\hat q\,e^{{1.96s}} = {high}$."""
    task.mistake(q * (1 + 1.96 * error), "Add the margin to the logarithm, and then convert.")
    task.mistake(q * exp(1.96 / sqrt(n)), "Lives and repairs each add $1/n$ to the variance.")
    return task.checked_by(lambda: stats.lognorm.ppf(0.975, _log_error(n), scale=q))


def most_down_time(draw: Draw) -> Short:
    """Passing a demonstration test"""
    n, life, a0 = draw.whole(6, 20), draw(300, 900, 2), draw.whole(90, 96) / 100
    q, f = (1 - a0) / a0, special.fdtri(2 * n, 2 * n, 0.95)
    task = Draft(f"""A supplier must demonstrate an availability of {a0} with 95% confidence, from
    {n} cycles of exponential times. The mean of the lives is {life} hours. What is the largest mean
    repair time, in hours, that passes? Use $F_{{0.95}}({2 * n}, {2 * n}) = {f}$.""")
    hours = task.answer(life * q / f, "time")
    task.worked = rf"""The claim allows $q_0 = {1 - a0}/{a0} = {q}$. The test needs
    $\hat q \le q_0/{f} = {q / f}$. Multiplying by the mean life gives {hours} hours."""
    task.mistake(life * q, "This only matches the claim. The record must be better by the margin.")
    task.mistake(hours * a0, "The target is $q_0 = (1 - A_0)/A_0$, and not $1 - A_0$.")
    return task.checked_by(lambda: brentq(lambda d: _lower_limit([life] * n, [d] * n) - a0, 1, 99))


def probability_of_passing(draw: Draw) -> Short:
    """The power of a very short test"""
    target, q = draw(0.004, 0.009, 2), draw(0.0003, 0.001, 1)
    x = target / (9 * q)
    task = Draft(rf"""A test estimates $q$ from one exponential life and one exponential repair, so
    $\Pr(\hat q/q \le x) = x/(1 + x)$. A unit passes if $9\hat q \le {target}$. What is the
    probability that a unit with $q = {q}$ passes?""")
    power = task.answer(x / (1 + x), "probability")
    task.worked = rf"""The unit passes if $\hat q/q$ is at most $x = {target}/(9 \times {q}) = {x}$.
    The probability of this is $x/(1 + x) = {power}$."""
    task.mistake(target / (target + q), "You left out the margin of 9.")
    task.mistake(0.1, "This is for a unit that is exactly on the target.")
    return task.checked_by(lambda: stats.f.cdf(target / q / stats.f.ppf(0.9, 2, 2), 2, 2))


def fleet_trial(draw: Draw) -> Short:
    """Unfinished lives in a fleet trial"""
    n, m, life = draw.whole(15, 40), draw.whole(4, 9), draw(250, 480, 2)
    times, failed = [life] * m + [990 - life] * m + [1000] * (n - m), [1] * m + [0] * n
    task = Draft(f"""A trial runs {n} switches for 1000 hours. Only {m} fail, once each, at a mean
    age of {life} hours. Each is running again 10 hours later. The hazard is constant. Estimate $q$,
    which is MTTR/MTTF.""")
    q = task.answer(10 * m / (1000 * n - 10 * m))
    task.worked = rf"""Count every hour. The switches were up for ${n} \times 1000 - {10 * m}$
    hours. Dividing by {m} failures gives $\bar T = {10 / q}$ hours. So
    $\hat q = 10/\bar T = {q}$."""
    task.mistake(10 / life, DROPPED)
    task.mistake(q * n / m, "Divide the up time by the failures, and not by the switches.")
    return task.checked_by(lambda: 10 / rl.fit("exponential", times, failed).params["mean"])
