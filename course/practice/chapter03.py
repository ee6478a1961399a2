"""Failures over time: Poisson processes and trend tests"""

from math import exp, factorial, log, sqrt

import numpy as np
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import Draw


def _ages(draw: Draw, count: int) -> list[int]:
    """Return different ages in order, from 50 to 890."""
    return sorted(10 * int(age) for age in draw.rng.choice(range(5, 90), count, replace=False))


def poisson_count(draw: Draw) -> Short:
    """A count at a constant rate"""
    rate, months, j = draw(2.5, 6, 2), draw.whole(5, 10), draw.whole(2, 4)
    m = rate * months / 12
    task = Draft(f"""A crane fails as a homogeneous Poisson process, {rate} times a year on average.
    What is the probability of exactly {j} failures in the next {months} months?""")
    p = task.answer(m**j * exp(-m) / factorial(j), "probability")
    task.worked = rf"""The mean count is ${rate} \times {months}/12 = {m}$. The Poisson probability
    is ${m}^{j} e^{{-{m}}}/{j}! = {p}$."""
    task.mistake(rate**j * exp(-rate) / factorial(j), "This is for a whole year.")
    task.mistake(p * factorial(j), "You left out the factorial.")
    return task.checked_by(lambda: stats.binom.pmf(j, 10**8, m / 10**8))


def expected_failures(draw: Draw) -> Short:
    """Expected failures under a power law"""
    shape, scale, age = draw(1.4, 2.2, 2), draw(1.2, 3, 2), draw.whole(4, 9)
    before, after = (age / scale) ** shape, ((age + 2) / scale) ** shape
    task = Draft(rf"""A bus fails as a power-law process with $\beta = {shape}$ and $\eta = {scale}$
    years. It is now {age} years old. How many failures are expected in the next two years?""")
    count = task.answer(after - before)
    task.worked = rf"""The mean count up to age $t$ is $M(t) = (t/\eta)^\beta$. So we expect
    $M({age + 2}) - M({age}) = {after} - {before} = {count}$ failures."""
    task.mistake(after, "This includes the failures that have already happened.")
    task.mistake(
        (2 / scale) ** shape, "This is for the first two years. Repairs do not renew the bus."
    )
    return task.checked_by(
        lambda: quad(lambda t: shape / scale * (t / scale) ** (shape - 1), age, age + 2)[0]
    )


def no_failure(draw: Draw) -> Short:
    """No failure when the rate rises"""
    base, slope, age = draw(0.1, 0.3, 2), draw(0.06, 0.15, 2), draw.whole(2, 6)
    count = base + slope * (age + 0.5)
    task = Draft(rf"""A lift fails as a Poisson process with the rate $m(t) = {base} + {slope}\,t$
    per year, at the age of $t$ years. What is the probability of no failure between the ages of
    {age} and {age + 1} years?""")
    p = task.answer(exp(-count), "probability")
    task.worked = rf"""The mean count is the integral of $m(t)$ over that year, which is
    ${base} + {slope} \times ({age + 1}^2 - {age}^2)/2 = {count}$. The probability of no failure is
    $e^{{-{count}}} = {p}$."""
    task.mistake(exp(-base - slope * age), "The rate rises during the year, so integrate it.")
    task.mistake(exp(-(base + slope * (age + 1) / 2) * (age + 1)), "You integrated from age zero.")
    return task.checked_by(
        lambda: np.prod(1 - (base + slope * np.linspace(age, age + 1, 10**5)) / 10**5)
    )


def time_change(draw: Draw) -> Short:
    """The time change"""
    shape, scale = draw(1.5, 2.8, 2), draw(200, 600, 2)
    gaps = [draw(0.3, 2, 2) for _ in range(3)]
    task = Draft(rf"""You simulate a power-law process with $\beta = {shape}$ and $\eta = {scale}$
    hours. The first three gaps on the clock $u = M(t)$ are {listed(gaps)}. At what age, in hours,
    does the third failure happen?""")
    age = task.answer(scale * sum(gaps) ** (1 / shape), "time")
    task.worked = rf"""The clock reads $u = {added(gaps)} = {sum(gaps)}$ at the third failure. The
    age is $\eta\,u^{{1/\beta}} = {age}$ hours."""
    task.mistake(
        sum(scale * gap ** (1 / shape) for gap in gaps),
        "Add the gaps first, and then convert the sum. You simulated a renewal process.",
    )
    task.mistake(scale * sum(gaps) ** shape, r"The power is $1/\beta$, and not $\beta$.")
    return task.checked_by(
        lambda: brentq(lambda t: -stats.weibull_min.logsf(t / scale, shape) - sum(gaps), 0, 1e4)
    )


def laplace_statistic(draw: Draw) -> Short:
    """The Laplace test"""
    ages, end = _ages(draw, 5), 10 * draw.whole(90, 99)
    mean, sd = sum(ages) / 5, end / sqrt(60)
    task = Draft(f"""A pump failed at the ages of {listed(ages)} days. The record ends at {end}
    days. Compute the Laplace statistic $Z$, with its sign.""")
    z = task.answer((mean - end / 2) / sd)
    task.worked = rf"""The mean age at failure is {mean}, and the middle of the record is {end / 2}.
    With no trend, the mean has the standard deviation ${end}/\sqrt{{12 \times 5}} = {sd}$. So
    $Z = ({mean} - {end / 2})/{sd} = {z}$."""
    task.mistake(-z, "Subtract the middle of the record from the mean age. You did the reverse.")
    task.mistake(z / sqrt(5), "You used the standard deviation of one age, and not of the mean.")
    return task.checked_by(lambda: rl.trend_test(ages, end=end).statistic)


def handbook_statistic(draw: Draw) -> Short:
    """A record that ends at a failure"""
    *ages, end = _ages(draw, 5)
    logs = [log(end / age) for age in ages]
    task = Draft(f"""An engine was tested until its fifth failure. It failed at the ages of
    {listed([*ages, end])} hours. Compute the statistic $X^2$ of the MIL-HDBK-189 test.""")
    x2 = task.answer(2 * sum(logs))
    task.worked = rf"""The record ends at $\tau = {end}$, and we use the other four ages. Their
    values of $\ln(\tau/t_i)$ are {listed(logs)}. Twice their sum is {x2}."""
    task.mistake(x2 / 2, "You left out the factor 2.")
    task.mistake(x2 / log(10), "Use natural logarithms, and not those to base 10.")
    return task.checked_by(lambda: rl.trend_test([*ages, end], method="mil-hdbk-189").statistic)


def power_law_shape(draw: Draw) -> Short:
    """Fitting the power law"""
    ages, end = _ages(draw, 4), 10 * draw.whole(92, 99)
    logs = [log(end / age) for age in ages]
    task = Draft(rf"""A robot failed at the ages of {listed(ages)} hours. The record ends at {end}
    hours. Find the maximum likelihood estimate of the power law's shape $\beta$.""")
    shape = task.answer(4 / sum(logs))
    task.worked = rf"""With $\tau = {end}$, the values of $\ln(\tau/t_i)$ are {listed(logs)}. Divide
    the number of failures by their sum: $\hat\beta = 4/{sum(logs)} = {shape}$."""
    task.mistake(
        4 / sum(log(ages[-1] / t) for t in ages), "The record ends after the last failure."
    )
    task.mistake(3 / sum(logs), "This is the unbiased estimate, which is smaller.")
    task.mistake(1 / shape, "Divide the number of failures by the sum. You did the reverse.")
    return task.checked_by(lambda: rl.fit_power_law(ages, end=end).shape)


def ratio_of_rates(draw: Draw) -> Short:
    """Did the rate fall?"""
    r1, r2, t1, t2 = draw.whole(30, 60), draw.whole(10, 20), draw.whole(4, 6), draw.whole(2, 3)
    ratio, error = (r1 / t1) / (r2 / t2), sqrt(1 / r1 + 1 / r2)
    task = Draft(f"""A line failed {r1} times in the {t1} years before a redesign, and {r2} times in
    the {t2} years after it. Both counts are Poisson. Find the lower limit of the approximate 95%
    interval for the old rate divided by the new rate. Use 1.96 standard errors on the log
    scale.""")
    low = task.answer(ratio / exp(1.96 * error))
    task.worked = rf"""The estimated ratio is $({r1}/{t1})/({r2}/{t2}) = {ratio}$. Its logarithm has
    the standard error $\sqrt{{1/{r1} + 1/{r2}}} = {error}$, so $w = e^{{1.96 \times {error}}} =
    {ratio / low}$. The lower limit is ${ratio}/{ratio / low} = {low}$."""
    task.mistake(low * t1 / t2, "Compare the rates, and not the counts. The two periods differ.")
    task.mistake(ratio**2 / low, "This is the upper limit.")
    # A Poisson rate is 1/MTTF, and the library finds the error from the likelihood's curvature.
    return task.checked_by(lambda: ratio / exp(1.96 * np.hypot(_log_error(r1), _log_error(r2))))


def _log_error(failures: int) -> float:
    mean = rl.fit("exponential", np.ones(failures)).interval("mean")
    return log(mean.high / mean.value) / stats.norm.ppf(0.975)


def nelson_estimate(draw: Draw) -> Short:
    """The mean cumulative function of a fleet"""
    n, gone, (a, b, end, c) = draw.whole(5, 9), draw.whole(2, 3), _ages(draw, 4)
    times = [a, b, c, *[end] * gone, *[900] * (n - gone)]
    failed, units = [1] * 3 + [0] * n, [n - 1, n - 1, n - 2, *range(n)]
    task = Draft(f"""A fleet has {n} trucks, all observed from new. The records of {gone} trucks end
    at {end} days, and the others at 900 days. There were three failures, at the ages of {a}, {b}
    and {c} days, and each was repaired at once. Find Nelson's estimate of $M(900)$.""")
    mean = task.answer(2 / n + 1 / (n - gone))
    task.worked = rf"""All {n} trucks are observed at the first two failures, and {n - gone} at the
    third. So $\hat M = 1/{n} + 1/{n} + 1/{n - gone} = {mean}$."""
    task.mistake(3 / n, "Divide each failure by the number of trucks observed at that age.")
    task.mistake(
        3 / (n - gone), "Some trucks were observed for the early failures only. Count them there."
    )
    return task.checked_by(
        lambda: rl.mean_cumulative_function(times, failed, unit=units).at(900).value
    )
