"""Reliability, hazard and availability"""

from math import exp, inf, log, sqrt

from scipy import stats
from scipy.integrate import quad

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw


def failing_between(draw: Draw) -> Short:
    """Failing between two ages"""
    scale, start, end = draw(700, 1200, 2), draw(300, 500, 2), draw(600, 950, 2)
    first, second = exp(-((start / scale) ** 2)), exp(-((end / scale) ** 2))
    task = Draft(rf"""A seal has the reliability $R(t) = \exp[-(t/{scale})^2]$, with $t$ in hours.
    What is the probability that a new seal fails between the ages of {start} and {end} hours?""")
    p = task.answer(first - second, "probability")
    task.worked = f"Subtract the reliabilities: $R({start}) - R({end}) = {first} - {second} = {p}$."
    task.mistake(1 - second, "This includes the seals that fail before the first age.")
    task.mistake(p / first, "This is for a seal that has survived to the first age. Ours is new.")
    return task.checked_by(lambda: quad(rl.weibull(shape=2, scale=scale).pdf, start, end)[0])


def failure_rate_by_counting(draw: Draw) -> Short:
    """A failure rate from counts"""
    n, before, during = 10 * draw.whole(20, 40), draw.whole(50, 120), draw.whole(8, 20)
    histogram = [before, during, n - before - during], [0, 600, 640, 9000]
    task = Draft(f"""Of {n} lamps on test, {before} have failed by 600 hours. Another {during} fail
    in the next 40 hours. Estimate the failure rate over these 40 hours, per hour.""")
    rate = task.answer(during / (n - before) / 40, "rate")
    task.worked = rf"""At 600 hours, {n - before} lamps work. Divide the fraction of these that fail
    by the length of the interval: ${during}/({n - before} \times 40) = {rate}$ per hour."""
    task.mistake(during / n / 40, "You divided by all the lamps, which estimates the density.")
    task.mistake(rate * 40, "This is a probability. Divide it by the length of the interval.")
    return task.checked_by(lambda: rl.hazard(stats.rv_histogram(histogram, density=False)(), 600))


def hazard_from_reliability(draw: Draw) -> Short:
    """The hazard from the reliability"""
    limit, age = draw.whole(12, 30), draw.whole(3, 9)
    left = 1 - age / limit
    task = Draft(f"""A battery has the reliability $R(t) = (1 - t/{limit})^2$ for ages up to {limit}
    years. What is its hazard at the age of {age} years, per year?""")
    h = task.answer(2 / (limit - age), "rate")
    task.worked = f"""The density is $f = -dR/dt = 2(1 - t/{limit})/{limit}$, which is
    {2 * left / limit} at this age. The reliability is {left**2}. So $h = f/R = {h}$ per year."""
    task.mistake(2 * left / limit, "This is the density. Divide it by the reliability.")
    task.mistake(-2 * log(left), "This is the cumulative hazard. The hazard is its slope.")
    return task.checked_by(lambda: rl.hazard(stats.beta(1, 2, scale=limit), age))


def reliability_from_hazard(draw: Draw) -> Short:
    """The reliability from the hazard"""
    slope, age = draw(0.01, 0.04, 2), draw.whole(4, 9)
    area = slope * age**2 / 2
    task = Draft(rf"""A belt has the hazard $h(t) = {slope}\,t$ per year, where $t$ is its age in
    years. What is the probability that a new belt lasts {age} years?""")
    r = task.answer(exp(-area), "probability")
    task.worked = rf"""The cumulative hazard is the area under $h$, so
    $H = {slope} \times {age}^2/2 = {area}$. The reliability is $e^{{-H}} = {r}$."""
    task.mistake(exp(-2 * area), "The hazard rises with age, so integrate it over the life.")
    task.mistake(area, "This is the cumulative hazard $H$. The reliability is $e^{-H}$.")
    return task.checked_by(lambda: rl.weibull(shape=2, scale=sqrt(2 / slope)).sf(age))


def two_causes(draw: Draw) -> Short:
    """Two causes of failure"""
    a, b, t = draw(0.05, 0.12, 2), draw(0.13, 0.25, 2), draw.whole(2, 5)
    task = Draft(f"""A sensor can fail from two independent causes, with constant hazards of {a} and
    {b} per year. What is the probability that it fails within {t} years?""")
    p = task.answer(1 - exp(-(a + b) * t), "probability")
    task.worked = rf"""The hazards add, so $H = ({a} + {b}) \times {t} = {(a + b) * t}$. The
    probability of failure is $1 - e^{{-H}} = {p}$."""
    task.mistake(2 - exp(-a * t) - exp(-b * t), "You added the probabilities. Add the hazards.")
    task.mistake((a + b) * t, "This is the cumulative hazard $H$, and not a probability.")
    return task.checked_by(lambda: 1 - stats.expon.sf(t, scale=[1 / a, 1 / b]).prod())


def area_under_reliability(draw: Draw) -> Short:
    """The MTTF as an area"""
    safe, last = draw.whole(2, 6), draw.whole(11, 24)
    task = Draft(f"""No filter fails in its first {safe} months. After that its reliability falls in
    a straight line, and reaches zero at the age of {last} months. Find the MTTF, in months.""")
    mttf = task.answer(safe + (last - safe) / 2, "time")
    task.worked = f"""The MTTF is the area under $R(t)$, which is a rectangle and a triangle, both
    of height 1. The area is ${safe} + ({last} - {safe})/2 = {mttf}$ months."""
    task.mistake((last - safe) / 2, "You left out the first months, in which $R = 1$.")
    task.mistake(last / 2, "The reliability starts to fall only after the first months.")
    return task.checked_by(lambda: stats.uniform(safe, last - safe).expect())


def maintainability(draw: Draw) -> Short:
    """Finishing a repair in time"""
    mttr, t = draw(3, 9, 2), draw.whole(4, 12)
    task = Draft(f"""Repairs have a constant repair rate, and the MTTR is {mttr} hours. What is the
    probability that a repair is finished within {t} hours?""")
    g = task.answer(1 - exp(-t / mttr), "probability")
    task.worked = rf"""The repair rate is $\mu = 1/{mttr}$ per hour. The maintainability is
    $G({t}) = 1 - e^{{-{t}/{mttr}}} = {g}$."""
    task.mistake(1 - exp(-mttr / t), "Divide the time by the MTTR. You did the reverse.")
    return task.checked_by(lambda: 1 - quad(rl.exponential(mean=mttr).pdf, t, inf)[0])


def hours_down(draw: Draw) -> Short:
    """Down time in a year"""
    mttf, mttr = draw(300, 900, 2), draw(25, 70, 2)
    task = Draft(f"""A conveyor has an MTTF of {mttf} hours and an MTTR of {mttr} hours. In the long
    run, for how many hours is it down in a year of 8760 hours?""")
    hours = task.answer(8760 * mttr / (mttf + mttr), "hours a year")
    task.worked = f"""It is down for a fraction $1 - A = {mttr}/({mttf} + {mttr}) = {hours / 8760}$
    of the time. Multiplying by 8760 gives {hours} hours."""
    task.mistake(8760 * mttr / mttf, "Divide by the whole cycle, which is the MTTF plus the MTTR.")
    return task.checked_by(lambda: 8760 * rl.two_state(mttf=mttf, mttr=mttr).unavailability())


def standard_error(draw: Draw) -> Short:
    """The standard error of a reliability"""
    n, failed = draw.whole(40, 90), draw.whole(8, 18)
    r = 1 - failed / n
    task = Draft(f"""Of {n} relays on test, {failed} fail before the end. The fraction that survives
    is an estimate of the reliability. What is the standard error of this estimate?""")
    error = task.answer(sqrt(r * (1 - r) / n))
    task.worked = rf"""The estimate is $R = {n - failed}/{n} = {r}$. Its standard error is
    $\sqrt{{R(1 - R)/n}} = {error}$."""
    task.mistake(error**2, "This is the variance. Take its square root.")
    task.mistake(n * error, "This is for the number of survivors. Divide it by the number tested.")
    task.mistake(2 * error, "This is the margin, which is two standard errors.")
    return task.checked_by(lambda: stats.sem([0] * failed + [1] * (n - failed), ddof=0))
