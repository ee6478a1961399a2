"""Simulating a plant"""

from math import exp, sqrt

import numpy as np
from scipy import stats
from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import Draw


def _hours_down(failures: list[int], work: int) -> int:
    """Follow the crew hour by hour, and count the hours with more than one pump down."""
    hours = work_left = 0
    for hour in range(1000):
        work_left = max(work_left - 1, 0) + work * failures.count(hour)
        hours += work_left > work
    return hours


def _cycle(*means: float) -> rl.MarkovModel:
    """Return a chain that visits its states in turn, and is up in the first."""
    rates = {(str(i), str((i + 1) % len(means))): 1 / mean for i, mean in enumerate(means)}
    return rl.MarkovModel.from_transitions(rates, up=["0"])


def _store_of_two(rate: float, lead: float) -> rl.MarkovModel:
    """Return a chain for the number on order, which is down while a demand waits."""
    rates = {(str(n), str(n + 1)): rate for n in range(20)}
    rates |= {(str(n), str(n - 1)): n / lead for n in range(1, 21)}
    return rl.MarkovModel.from_transitions(rates, up=["0", "1", "2"])


def history_by_hand(draw: Draw) -> Short:
    """One history by hand"""
    a = 10 * draw.whole(20, 60)
    gap, later, work = draw.whole(8, 20), draw.whole(4, 15), draw.whole(25, 60)
    b, c, free = a + gap, a + work + later, a + 2 * work
    task = Draft(f"""Two of three pumps must run. One crew repairs them in the order in which they
    fail, and each repair takes {work} hours. Pump A fails at {a} hours, B at {b} and C at {c}.
    There are no other failures. For how many hours is the system down?""")
    hours = task.answer(2 * work - gap - later, "count")
    task.worked = f"""The crew finishes A at {a + work}, and then B at {free}. Two pumps are down
    from {b} to {a + work}, and again from {c} to {free}. The total is
    ${work - gap} + {work - later} = {hours}$ hours."""
    task.mistake(work - gap, "There is a second outage, because C fails before B is repaired.")
    task.mistake(3 * work, "The system works while only one pump is down.")
    return task.checked_by(lambda: _hours_down([a, b, c], work))


def half_width(draw: Draw) -> Short:
    """The error of a simulated mean"""
    n, mean, s = 100 * draw.whole(4, 30), draw.whole(25, 45), draw.whole(50, 80)
    task = Draft(f"""In {n} independent histories, the yearly down time has a mean of {mean} hours
    and a standard deviation of {s} hours. What is the half-width of the 95% interval for the mean,
    in hours? Use the normal value 1.96.""")
    half = task.answer(1.96 * s / sqrt(n))
    task.worked = rf"""It is $1.96\,s/\sqrt n = 1.96 \times {s}/\sqrt{{{n}}} = {half}$ hours."""
    task.mistake(half / 1.96, "This is the standard error. Multiply it by 1.96.")
    task.mistake(1.96 * s / n, "Divide by the square root of the number of histories.")
    return task.checked_by(lambda: 1.96 * stats.sem([mean - s, mean + s] * (n // 2), ddof=0))


def histories_needed(draw: Draw) -> Short:
    """How many histories are needed"""
    mean, s, percent = draw.whole(20, 40), draw.whole(45, 80), draw.whole(2, 8)
    half = percent / 100 * mean
    task = Draft(f"""In a small trial, the yearly down time has a mean of {mean} hours and a
    standard deviation of {s} hours. About how many histories are needed for a 95% interval whose
    half-width is {percent}% of the mean? Use the normal value 1.96.""")
    n = task.answer((1.96 * s / half) ** 2)
    task.worked = rf"""The half-width must be {half} hours. Solving $1.96\,s/\sqrt n = {half}$ gives
    $n = (1.96 \times {s}/{half})^2 = {n}$."""
    task.mistake(sqrt(n), "This is the square root of the number.")
    task.mistake(n / 1.96**2, "You left out 1.96.")
    return task.checked_by(
        lambda: brentq(lambda runs: stats.norm.sf(half, scale=s / sqrt(runs)) - 0.025, 1, 1e6)
    )


def rare_outages(draw: Draw) -> Short:
    """The error when outages are rare"""
    rate, years, v = draw(0.01, 0.05, 2), 1000 * draw.whole(4, 20), draw(1.2, 2.5, 2)
    k = rate * years
    task = Draft(f"""A system has {rate} outages a year, which form a Poisson process. Their lengths
    have the coefficient of variation {v}. You simulate {years} years. What is the relative error of
    the mean down time at 95% confidence, as a fraction? Use the normal value 1.96.""")
    error = task.answer(1.96 * sqrt((1 + v**2) / k))
    task.worked = rf"""We expect $K = {rate} \times {years} = {k}$ outages. So
    $\varepsilon = 1.96\sqrt{{(1 + {v}^2)/{k}}} = {error}$."""
    task.mistake(1.96 / sqrt(k), "The lengths of the outages vary too.")
    task.mistake(1.96 * v / sqrt(k), "The number of outages varies too.")
    task.mistake(error * sqrt(rate), "Use the number of outages, and not the number of years.")
    return task.checked_by(lambda: 1.96 * sqrt(k * stats.gamma(1 / v**2, scale=v**2).moment(2)) / k)


def operational_availability(draw: Draw) -> Short:
    """Operational availability"""
    mttf = 100 * draw.whole(8, 20)
    part, crew, work = times = draw.whole(40, 90), draw.whole(12, 24), draw.whole(25, 40)
    task = Draft(f"""A mill has an MTTF of {mttf} hours. After a failure it waits on average {part}
    hours for a part, and then {crew} hours for the crew. The repair itself takes {work} hours on
    average. What is the mill's operational availability?""")
    a = task.answer(mttf / (mttf + sum(times)), "probability")
    task.worked = rf"""All the down time counts, which is ${added(times)} = {sum(times)}$ hours for
    each failure. So $A_\mathrm{{o}} = {mttf}/({mttf} + {sum(times)}) = {a}$."""
    task.mistake(mttf / (mttf + work), "This is the inherent availability. Include the waits.")
    return task.checked_by(lambda: _cycle(mttf, *times).availability())


def empty_shelf(draw: Draw) -> Short:
    """Waiting for a part, by Palm's theorem"""
    rate, lead = draw.whole(6, 14), draw.whole(5, 10)
    mean = rate * lead / 52
    terms = [exp(-mean), mean * exp(-mean), mean**2 / 2 * exp(-mean)]
    task = Draft(f"""A store has a full stock of two gearboxes, and orders one for each demand.
    Demands form a Poisson process, with {rate} in a year of 52 weeks. Lead times are independent,
    with a mean of {lead} weeks. What is the long-run probability of at least one backorder?""")
    p = task.answer(1 - sum(terms), "probability")
    task.worked = rf"""The number on order, $X$, is Poisson with the mean
    ${rate} \times {lead}/52 = {mean}$. The probabilities of 0, 1 and 2 are {listed(terms)}. A
    backorder needs $X > 2$, which has the remaining probability, {p}."""
    task.mistake(p + terms[2], "With exactly two on order the shelf is empty, but no demand waits.")
    return task.checked_by(lambda: _store_of_two(rate / 52, lead).unavailability())


def backorders(draw: Draw) -> Short:
    """The mean number of backorders"""
    mean = draw(1.1, 2.4, 3)
    task = Draft(f"""A store has a full stock of one gearbox. The number of gearboxes on order is
    Poisson, with the mean {mean}. What is the mean number of backorders? Start from the mean number
    with no stock, and subtract what the first gearbox saves.""")
    b = task.answer(mean - (1 - exp(-mean)))
    task.worked = rf"""With no stock, every order is a backorder, so $B(0) = {mean}$. The first
    gearbox saves $\Pr(X > 0) = 1 - e^{{-{mean}}} = {1 - exp(-mean)}$. So $B(1) = {b}$."""
    task.mistake(mean - 1, "The gearbox saves a backorder only when something is on order.")
    task.mistake(1 - (1 + mean) * exp(-mean), "This is the probability of a backorder.")
    return task.checked_by(lambda: stats.poisson.pmf(np.arange(1, 40), mean) @ np.arange(39))


def common_random_numbers(draw: Draw) -> Short:
    """Common random numbers"""
    a, b, rho = draw.whole(40, 50), draw.whole(30, 39), draw.whole(80, 96) / 100
    covariance = round(rho * a * b)
    task = Draft(f"""Two designs are simulated with common random numbers. Their yearly down times
    have standard deviations of {a} and {b} hours, and a covariance of {covariance} square hours.
    What is the standard deviation of the paired difference in one history, in hours?""")
    s = task.answer(sqrt(a**2 + b**2 - 2 * covariance))
    task.worked = rf"""The variance of the difference is
    ${a}^2 + {b}^2 - 2 \times {covariance} = {s**2}$. Its square root is {s} hours."""
    task.mistake(sqrt(a**2 + b**2), "This is for separate random numbers, with no covariance.")
    task.mistake(sqrt(s**2 + covariance), "Subtract twice the covariance.")
    matrix = [[a**2, covariance], [covariance, b**2]]
    return task.checked_by(lambda: np.linalg.norm([1, -1] @ np.linalg.cholesky(matrix)))
