"""Degradation and condition-based maintenance"""

from math import exp, hypot, inf, sqrt

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import gamma, norm, uniform

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw


def _time_to(length: float, p: float) -> float:
    return quad(lambda crack: 1 / crack ** (1 + p), 0.9, length)[0]


def _mean_on_a_grid(k: float, w: float, reading: float, shape: float) -> float:
    u = np.arange(1, 500)
    weights = gamma.pdf(u, k, scale=1 / w) * gamma.pdf(reading, shape, scale=1 / u)
    return weights @ u / weights.sum()


def _by_age(p: float, length: float, planned: float, failure: float) -> float:
    """Return the cost rate of an age replacement that has this risk and mean length of a cycle."""
    age = length / (1 - p / 2)
    plan = rl.replacement(uniform(0, age / p), planned_cost=planned, failure_cost=failure)
    return float(plan.cost(age))


def reliability_index(draw: Draw) -> Short:
    """The reliability index"""
    strength, stress = 10 * draw.whole(30, 34), 10 * draw.whole(22, 26)
    a, b = draw.whole(18, 28), draw.whole(10, 17)
    task = Draft(f"""A part's strength is normal, with mean {strength} MPa and standard deviation
    {a} MPa. The stress is independent and normal, with mean {stress} MPa and standard deviation {b}
    MPa. What is the reliability index?""")
    index = task.answer((strength - stress) / hypot(a, b))
    task.worked = rf"""The margin has the mean {strength - stress} and the standard deviation
    $\sqrt{{{a}^2 + {b}^2}} = {hypot(a, b)}$. The index is their ratio, {index}."""
    task.mistake((strength - stress) / (a + b), "Add the variances, not the standard deviations.")
    task.mistake((strength - stress) / a, "The stress varies too.")
    return task.checked_by(lambda: norm.isf(norm(stress, b).expect(norm(strength, a).cdf)))


def damage(draw: Draw) -> Short:
    """From a crack length to damage"""
    p, z = draw.whole(10, 16) / 10, draw.whole(110, 140) / 100
    done, total = 0.9**-p - z**-p, 0.9**-p - 1.6**-p
    task = Draft(f"""A crack starts at 0.9 inches, and causes a failure at 1.6 inches. It follows
    Paris's law, $dz/dt = cz^{{1 + p}}$, with $p = {p}$. What is the damage $x$ when the crack is
    {z} inches long?""")
    x = task.answer(done / total)
    task.worked = f"""The quantity $0.9^{{-p}} - z^{{-p}}$ grows in proportion to time. It is {done}
    now, and {total} at failure. The damage is their ratio, {x}."""
    task.mistake((z - 0.9) / 0.7, "This assumes that the crack grows at a constant speed.")
    return task.checked_by(lambda: _time_to(z, p) / _time_to(1.6, p))


def pseudo_failure_time(draw: Draw) -> Short:
    """A pseudo failure time"""
    new, limit, day = draw.whole(10, 14), draw.whole(2, 4), 10 * draw.whole(6, 15)
    now = new - draw.whole(15, 45) / 10
    task = Draft(f"""A brake pad is {new} mm thick when new, and has failed when it is {limit} mm
    thick. After {day} days it is {now} mm thick. Its degradation path is a straight line. What is
    its pseudo failure time, in days from new?""")
    life = task.answer(day * (new - limit) / (new - now), "time")
    task.worked = f"""The damage is $({new} - {now})/({new} - {limit}) = {day / life}$. It reaches 1
    after ${day}/{day / life} = {life}$ days."""
    task.mistake(life - day, "This is the remaining life. Add the present age.")
    task.mistake(day * new / (new - now), "The pad fails before its thickness reaches zero.")
    return task.checked_by(lambda: np.polyval(np.polyfit([new, now], [0, day], 1), limit))


def fitting_the_process(draw: Draw) -> Short:
    """Fitting a gamma process"""
    s, mean, deviation = 5 * draw.whole(2, 6), draw(0.06, 0.12, 2), draw(0.015, 0.03, 2)
    task = Draft(rf"""Damage follows a gamma process. Its increases over {s} days have the mean
    {mean} and the standard deviation {deviation}. Estimate $\alpha$, per day.""")
    alpha = task.answer((mean / deviation) ** 2 / s)
    task.worked = rf"""The squared mean divided by the variance is $\alpha s$. So
    $\alpha = ({mean}/{deviation})^2/{s} = {alpha}$ a day."""
    task.mistake(alpha * s, "This is the shape for a whole period. Divide it by the period.")
    task.mistake(mean / deviation**2, "This is the rate $u$.")
    return task.checked_by(
        lambda: brentq(lambda shape: gamma.std(shape, scale=mean / shape) - deviation, 1, 100) / s
    )


def spread_of_damage(draw: Draw) -> Short:
    """The spread of future damage"""
    alpha, u, s = draw(1.2, 3, 2), 10 * draw.whole(15, 35), 10 * draw.whole(2, 6)
    task = Draft(rf"""Damage follows a gamma process with $\alpha = {alpha}$ a day and the rate
    $u = {u}$. What is the standard deviation of its increase over {s} days?""")
    spread = task.answer(sqrt(alpha * s) / u)
    task.worked = rf"""The increase has the shape $\alpha s = {alpha * s}$ and the variance
    $\alpha s/u^2$. So its standard deviation is $\sqrt{{{alpha * s}}}/{u} = {spread}$."""
    task.mistake(alpha * s / u, "This is the mean increase.")
    task.mistake(spread * sqrt(s), "Add the variances of the days, not their standard deviations.")
    return task.checked_by(lambda: sqrt(sum(gamma.var([alpha] * s, scale=1 / u))))


def failing_before_the_visit(draw: Draw) -> Short:
    """Failing before the next inspection"""
    s, u, x = 5 * draw.whole(2, 5), draw.whole(12, 24), draw.whole(70, 85) / 100
    task = Draft(rf"""Damage follows a gamma process with $\alpha = 1/{s}$ a day and the known rate
    $u = {u}$. A unit has the damage {x}, and fails at 1. What is the probability that it fails in
    the next {s} days? A gamma distribution with shape 1 is exponential.""")
    p = task.answer(exp(-u * (1 - x)), "probability")
    task.worked = rf"""The increase has the shape $\alpha s = 1$, so it is exponential with the rate
    {u}. It exceeds the remaining {1 - x} with probability $e^{{-{u} \times {1 - x}}} = {p}$."""
    task.mistake(exp(-(1 - x) / u), "Here $u$ is a rate, and not a scale.")
    return task.checked_by(lambda: quad(gamma(1, loc=x, scale=1 / u).pdf, 1, inf)[0])


def learning_the_speed(draw: Draw) -> Short:
    """Learning a unit's speed"""
    alpha, k, w = draw(0.5, 1.5, 2), draw.whole(15, 30), draw(0.15, 0.3, 2)
    t, x = 10 * draw.whole(3, 6), draw(0.5, 0.8, 2)
    task = Draft(rf"""Damage follows a gamma process with $\alpha = {alpha}$ a day. The rate $u$
    varies between units, and is gamma with the shape $k = {k}$ and the rate $w = {w}$. One unit has
    the damage {x} at the age of {t} days. What is the posterior mean of its $u$?""")
    mean = task.answer((k + alpha * t) / (w + x))
    task.worked = rf"""The posterior is gamma, with the shape $k + \alpha t = {k + alpha * t}$ and
    the rate $w + x = {w + x}$. Its mean is their ratio, {mean}."""
    task.mistake(k / w, "This is the prior mean, which ignores the reading.")
    task.mistake(alpha * t / x, "This uses only the reading, and ignores the prior.")
    return task.checked_by(lambda: _mean_on_a_grid(k, w, x, alpha * t))


def cost_of_monitoring(draw: Draw) -> Short:
    """The cost rate of monitoring"""
    p, n, length = draw.whole(2, 6) / 100, draw.whole(41, 49) / 10, draw.whole(98, 104)
    planned, failure, price = 100 * draw.whole(3, 6), 1000 * draw.whole(2, 5), 5 * draw.whole(2, 6)
    cost = planned * (1 - p) + failure * p + price * n
    task = Draft(f"""On average, a bracket serves for {length} days and has {n} inspections at
    £{price} each. With probability {p} it fails, which costs £{failure}. Otherwise it is replaced
    for £{planned}. What is the cost rate, in pounds a day?""")
    rate = task.answer(cost / length)
    task.worked = rf"""A cycle costs
    ${planned} \times {1 - p} + {failure} \times {p} + {price} \times {n} = {cost}$ on average.
    Dividing by its mean length gives {rate} pounds a day."""
    task.mistake((cost - price * n) / length, "Include the cost of the inspections.")
    task.mistake((planned + price * n) / length, "Include the cost of the failures.")
    return task.checked_by(lambda: _by_age(p, length, planned + price * n, failure + price * n))


def warning_time(draw: Draw) -> Short:
    """The P-F interval"""
    warning, delay, tau = draw.whole(15, 25), draw.whole(3, 8), 5 * draw.whole(6, 10)
    task = Draft(f"""A crack appears at a random time, and causes a failure {warning} days later.
    Inspections are made every {tau} days, and always find a crack that is there. The part is
    replaced {delay} days after that. What is the probability that the failure is not prevented?""")
    p = task.answer(1 - (warning - delay) / tau, "probability")
    task.worked = f"""The delay leaves {warning - delay} days of the P-F interval in which to find
    the crack. An inspection falls in this time with probability
    ${warning - delay}/{tau} = {1 - p}$. So a failure has the probability {p}."""
    task.mistake(1 - warning / tau, "The delay uses up part of the P-F interval.")
    return task.checked_by(lambda: np.mean(np.arange(0.5, tau) + warning < tau + delay))
