"""Failures over time: Poisson processes and trend tests"""

from math import exp, factorial, log, sqrt

import numpy as np
from scipy import stats
from scipy.integrate import quad
from scipy.stats.contingency import relative_risk

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import Draw


def _ages(draw: Draw, count: int) -> list[int]:
    """Return different ages in order, from 50 to 890."""
    return sorted(10 * int(age) for age in draw.rng.choice(range(5, 90), count, replace=False))


def _fleet_mean(n: int, left: int, early: int, late: int) -> float:
    """Return the library's M(900) for a fleet whose last truck has all the failures."""
    times = [*range(1, early + 1), *range(501, late + 501), *[400] * (n - left), *[900] * left]
    failed, units = [1] * (early + late) + [0] * n, [n - 1] * (early + late) + list(range(n))
    return float(rl.mean_cumulative_function(times, failed, unit=units).at(900).value)


def _intensity(age: float, shape: float, scale: float) -> float:
    """Return the power law's m(t), which is the hazard of its first failure."""
    return float(rl.hazard(rl.weibull(shape=shape, scale=scale), age))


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
    task.mistake((2 / scale) ** shape, "This is for a new bus. Repairs do not renew it.")
    return task.checked_by(lambda: quad(_intensity, age, age + 2, args=(shape, scale))[0])


def no_failure(draw: Draw) -> Short:
    """No failure when the rate rises"""
    slope, age = draw(0.06, 0.2, 2), draw.whole(2, 6)
    count = slope * ((age + 1) ** 2 - age**2) / 2
    task = Draft(rf"""A lift fails as a Poisson process. At the age of $t$ years, its rate is
    ${slope}\,t$ per year. It is {age} years old. Find the probability of no failure in the next
    year.""")
    p = task.answer(exp(-count), "probability")
    task.worked = rf"""Integrate the rate to get the mean count: ${slope}({age + 1}^2 - {age}^2)/2 =
    {count}$. The probability of no failure is $e^{{-{count}}} = {p}$."""
    task.mistake(exp(-slope * age), "The rate rises during the year, so integrate it.")
    task.mistake(exp(-slope * (age + 1) ** 2 / 2), "You integrated from age zero.")
    return task.checked_by(lambda: np.prod(1 - slope * np.linspace(age, age + 1, 10**5) / 10**5))


def time_change(draw: Draw) -> Short:
    """The time change"""
    shape, gaps = draw(1.5, 2.8, 2), [draw(0.3, 2, 2) for _ in range(3)]
    task = Draft(rf"""A power-law process has $\beta = {shape}$ and $\eta = 400$ hours. Its first
    three gaps on the clock $u = M(t)$ are {listed(gaps)}. At what age, in hours, does the third
    failure happen?""")
    age = task.answer(400 * sum(gaps) ** (1 / shape), "time")
    task.worked = rf"""The clock reads $u = {added(gaps)} = {sum(gaps)}$ at the third failure. The
    age is $\eta\,u^{{1/\beta}} = {age}$ hours."""
    task.mistake(sum(400 * u ** (1 / shape) for u in gaps), "Add the gaps first, and then convert.")
    task.mistake(400 * sum(gaps) ** shape, r"The power is $1/\beta$, and not $\beta$.")
    return task.checked_by(lambda: rl.weibull(shape=shape, scale=400).isf(exp(-sum(gaps))))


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
    task.mistake(4 / sum(log(ages[-1] / t) for t in ages), r"Use the end of the record as $\tau$.")
    task.mistake(1 / shape, "Divide the number of failures by the sum. You did the reverse.")
    return task.checked_by(lambda: rl.fit_power_law(ages, end=end).shape)


def ratio_of_rates(draw: Draw) -> Short:
    """Did the rate fall?"""
    old, new = draw.whole(30, 60), draw.whole(10, 20)
    ratio, error = old / new, sqrt(1 / old + 1 / new)
    task = Draft(f"""A machine failed {old} times in the year before a redesign, and {new} times in
    the year after it. Both counts are Poisson. Find the lower limit of the 95% interval for the old
    rate divided by the new rate. Use 1.96 standard errors on the log scale.""")
    low = task.answer(ratio / exp(1.96 * error))
    task.worked = rf"""The ratio is {ratio}. Its logarithm has the standard error
    $s = \sqrt{{1/{old} + 1/{new}}} = {error}$. The lower limit is ${ratio}/e^{{1.96s}} = {low}$."""
    task.mistake(ratio - 1.96 * error, "Subtract the margin from the logarithm, and then convert.")
    task.mistake(ratio * exp(1.96 * error), "This is the upper limit.")
    return task.checked_by(lambda: relative_risk(old, 10**8, new, 10**8).confidence_interval().low)


def nelson_estimate(draw: Draw) -> Short:
    """The mean cumulative function of a fleet"""
    n, left, early, late = draw.whole(8, 12), draw.whole(3, 6), draw.whole(3, 7), draw.whole(2, 5)
    task = Draft(f"""A fleet of {n} new trucks has {early} failures in its first 400 days. Only
    {left} of the trucks are observed from then until 900 days, and they have {late} more failures.
    Each failure is repaired at once. Find Nelson's estimate of $M(900)$.""")
    mean = task.answer(early / n + late / left)
    task.worked = rf"""Each failure adds 1 divided by the number of trucks that are observed at that
    age. So $\hat M = {early}/{n} + {late}/{left} = {mean}$."""
    task.mistake((early + late) / n, "Fewer trucks were observed at the later failures.")
    task.mistake((early + late) / left, "All the trucks were observed at the early failures.")
    return task.checked_by(lambda: _fleet_mean(n, left, early, late))
