"""Confidence intervals and tests for availability"""

from math import ceil, exp, sqrt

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


def _log_pivot_variance(n: float) -> float:
    """Return the exact variance of ln(estimate/q), from that of the logarithm of a gamma."""
    return 2 * stats.loggamma.var(n)


def exact_lower_limit(draw: Draw) -> Short:
    """The exact interval"""
    n, up, down, record = _record(draw)
    q, f = down / up, special.fdtri(2 * n, 2 * n, 0.975)
    task = Draft(f"""{record} Find the lower limit of the exact 95% interval for the availability.
    With {2 * n} and {2 * n} degrees of freedom, $F_{{0.975}} = {f}$.""")
    low = task.answer(1 / (1 + q * f), "probability")
    task.worked = rf"""The estimate is $\hat q = {down}/{up} = {q}$. The upper limit for $q$ is
    ${q} \times {f} = {q * f}$. It gives the lower limit for the availability,
    $1/(1 + {q * f}) = {low}$."""
    task.mistake(1 / (1 + q / f), "This is the upper limit. A large $q$ gives a low availability.")
    task.mistake(1 / (1 + q), "This is the estimate, and not its lower limit.")
    return task.checked_by(lambda: rl.estimate_availability([up / n] * n, [down / n] * n).low)


def unequal_numbers(draw: Draw) -> Short:
    """More repairs than lives"""
    m, n, life, repair = draw.whole(3, 5), draw.whole(12, 20), draw(400, 900, 2), draw(4, 12, 2)
    right, wrong = special.fdtri(2 * n, 2 * m, 0.05), special.fdtri(2 * m, 2 * n, 0.05)
    task = Draft(f"""You have {m} lives with a mean of {life} hours, and {n} repairs with a mean of
    {repair} hours. All are exponential. Find the one-sided 95% upper limit for $q$, which is
    MTTR/MTTF. With the numerator's degrees of freedom first,
    $F_{{0.05}}({2 * m}, {2 * n}) = {wrong}$ and $F_{{0.05}}({2 * n}, {2 * m}) = {right}$.""")
    high = task.answer(repair / life / right)
    task.worked = rf"""The repairs are in the numerator of $\hat q/q$, so the degrees of freedom are
    {2 * n} and {2 * m}. The upper limit is
    $\hat q/F_{{0.05}} = {repair / life}/{right} = {high}$."""
    task.mistake(repair / life / wrong, "The numerator's degrees of freedom come from the repairs.")
    task.mistake(repair / life * right, "Divide by the lower quantile. You multiplied.")
    return task.checked_by(
        lambda: 1 / rl.estimate_availability([life] * m, [repair] * n, confidence=0.9).low - 1
    )


def standard_error(draw: Draw) -> Short:
    """The standard error of an availability"""
    n, a = draw.whole(30, 90), draw(0.85, 0.96, 2)
    task = Draft(f"""From {n} complete cycles of exponential times, an availability is estimated as
    {a}. Find the approximate standard error of this estimate, by the delta method.""")
    error = task.answer(a * (1 - a) * sqrt(2 / n))
    task.worked = rf"""The standard error is
    $AU\sqrt{{2/n}} = {a} \times {1 - a} \times {sqrt(2 / n)} = {error}$."""
    task.mistake(sqrt(a * (1 - a) / n), "This formula is for a fraction of units that survive.")
    task.mistake(error / sqrt(2), "Lives and repairs each add $1/n$ to the variance.")
    task.mistake(sqrt(2 / n), r"This is the standard error of $\ln\hat q$.")
    return task.checked_by(
        lambda: rl.sampling_distribution(mttf=a, mttr=1 - a, n=10**5).std() * sqrt(10**5 / n)
    )


def outages_needed(draw: Draw) -> Short:
    """How many outages are needed?"""
    percent = draw(6, 19, 2)
    needed = 2 / (percent / 100) ** 2

    def by_search() -> int:
        # The delta method scales the exact error of a very long record down to n cycles.
        errors = stats.f.std(2e10, 2e10) * np.sqrt(1e10 / np.arange(1, 999))
        return int(np.argmax(errors <= percent / 100 + 1e-9)) + 1

    task = Draft(rf"""Lives and repairs are exponential. The ratio of MTTR to MTTF has the estimate
    $\hat q$. How many complete cycles are needed for $\hat q$ to have a relative standard error of
    at most {percent}%? Use the delta method's approximation, and give the smallest whole
    number.""")
    n = task.answer(ceil(needed - 1e-9), "count")
    task.worked = rf"""The relative standard error is $\sqrt{{2/n}}$. So $n$ must be at least
    $2/{percent / 100}^2 = {round(needed, 2)}$, and the smallest whole number is {n}."""
    task.mistake(ceil(needed / 2), "Lives and repairs each add $1/n$ to the variance.")
    task.mistake(ceil(200 / percent), "The error falls as the square root of the number.")
    return task.checked_by(by_search)


def wald_on_the_log_scale(draw: Draw) -> Short:
    """A Wald interval on the log scale"""
    n, up, down, record = _record(draw)
    q, w = down / up, exp(1.96 * sqrt(2 / n))
    task = Draft(rf"""{record} Find the upper limit for $q$, which is MTTR/MTTF, from the 95% Wald
    interval for $\ln q$. Use 1.96 standard errors.""")
    high = task.answer(q * w)
    task.worked = rf"""The estimate is $\hat q = {q}$, and $\ln\hat q$ has the standard error
    $\sqrt{{2/{n}}} = {sqrt(2 / n)}$. So multiply $\hat q$ by
    $e^{{1.96 \times {sqrt(2 / n)}}} = {w}$, which gives {high}."""
    task.mistake(q * (1 + 1.96 * sqrt(2 / n)), "Add the margin to the logarithm, and then convert.")
    task.mistake(q * exp(1.96 / sqrt(n)), "Lives and repairs each add $1/n$ to the variance.")
    return task.checked_by(
        lambda: stats.lognorm.ppf(0.975, sqrt(_log_pivot_variance(1e6) * 1e6 / n), scale=q)
    )


def most_down_time(draw: Draw) -> Short:
    """Passing a demonstration test"""
    n, up, claim = draw.whole(6, 20), draw(3000, 9000, 2), draw.whole(90, 96) / 100
    q, f = (1 - claim) / claim, special.fdtri(2 * n, 2 * n, 0.95)

    def lower_limit(down: float) -> float:
        return rl.estimate_availability([up / n] * n, [down / n] * n, confidence=0.9).low

    task = Draft(f"""A supplier must demonstrate an availability of {claim} with 95% confidence,
    from {n} cycles of exponential times. The lives add up to {up} hours. What is the largest total
    repair time, in hours, that passes? With {2 * n} and {2 * n} degrees of freedom,
    $F_{{0.95}} = {f}$.""")
    hours = task.answer(up * q / f, "time")
    task.worked = rf"""The claim allows $q_0 = {1 - claim}/{claim} = {q}$. The test needs
    $\hat q \le q_0/{f} = {q / f}$. Multiplying by the up time gives {hours} hours."""
    task.mistake(up * q, "This only matches the claim. The record must be better by the margin.")
    task.mistake(hours * claim, "The target is $q_0 = (1 - A_0)/A_0$, and not $1 - A_0$.")
    return task.checked_by(lambda: brentq(lambda down: lower_limit(down) - claim, 1, up))


def probability_of_passing(draw: Draw) -> Short:
    """The power of a very short test"""
    target, better, percent = draw(0.002, 0.009, 1), draw.whole(2, 8), 5 * draw.whole(1, 4)
    alpha, true = percent / 100, float(f"{target / better:.2g}")
    margin = (1 - alpha) / alpha
    x = target / true / margin
    task = Draft(rf"""A test uses one exponential life and one exponential repair. In this case
    $\Pr(\hat q/q \le x) = x/(1 + x)$. The unit passes if $\hat q$, multiplied by a margin of
    {margin}, is at most {target}. What is the probability that a unit with $q = {true}$ passes?""")
    power = task.answer(x / (1 + x), "probability")
    task.worked = rf"""The unit passes if $\hat q/q$ is at most $x = {target}/({true} \times
    {margin}) = {x}$. The probability of this is $x/(1 + x) = {power}$."""
    task.mistake(target / (target + true), "You left out the margin.")
    task.mistake(alpha, "This is for a unit that is exactly on the target.")
    return task.checked_by(lambda: stats.f.cdf(target / true / stats.f.ppf(1 - alpha, 2, 2), 2, 2))


def fleet_trial(draw: Draw) -> Short:
    """Unfinished lives in a fleet trial"""
    n, end, m = draw.whole(15, 40), 100 * draw.whole(8, 20), draw.whole(4, 9)
    life, repair = draw(250, 500, 2), draw.whole(4, 12)
    up = n * end - m * repair
    times = [life] * m + [end - life - repair] * m + [end] * (n - m)
    task = Draft(f"""A trial runs {n} switches for {end} hours. There are {m} failures, at a mean
    age of {life} hours. All {m} repairs finish during the trial, and take {repair} hours on
    average. The hazard is constant. Estimate $q$, which is MTTR/MTTF.""")
    q = task.answer(m * repair / up)
    task.worked = rf"""Count every hour. The switches were up for
    ${n} \times {end} - {m * repair} = {up}$ hours, so $\bar T = {up}/{m} = {up / m}$ hours. Then
    $\hat q = {repair}/{up / m} = {q}$."""
    task.mistake(repair / life, DROPPED)
    task.mistake(repair * n / up, "Divide the up time by the failures, and not by the switches.")
    return task.checked_by(
        lambda: repair / rl.fit("exponential", times, [1] * m + [0] * n).params["mean"]
    )
