"""Renewal theory for any life and repair distribution"""

from math import exp, gamma
from typing import Any

import numpy as np
from scipy import stats

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw

PAIR = "A cold standby pair has one technician and a perfect switch."
SHORTER = 1e-6  # repairs are scaled by this to check an approximation for short repairs


def _wearing(scale: float, repair: float) -> tuple[float, str]:
    mean = scale * gamma(1.5)
    words = f"""{PAIR} Lives are Weibull with shape 2 and scale {scale} hours, so their mean is
        {mean} hours. Every repair takes exactly {repair} hours."""
    return mean, words


def _weibull_pair(scale: float, repair: float) -> rl.GeneralStandby:
    return rl.GeneralStandby(life=rl.weibull(shape=2, scale=scale), repair=repair)


def _exponential_pair(mttf: float, repair: Any) -> rl.GeneralStandby:
    return rl.GeneralStandby(life=rl.exponential(mean=mttf), repair=repair)


def renewal_reward(draw: Draw) -> Short:
    """The renewal-reward theorem"""
    up, lost, p = draw.whole(10, 30), draw.whole(5, 15), draw.whole(1, 4) / 10
    cycles = np.repeat([[up, lost], [300, 0]], [round(10 * p), round(10 - 10 * p)], axis=0)
    length = p * (up + lost) + (1 - p) * 300
    task = Draft(f"""A system has independent cycles. In {p:.0%} of them it is up for {up} hours and
    then down for {lost} hours. In the others it is up for 300 hours, and never down. Find its
    long-run unavailability.""")
    u = task.answer(p * lost / length, "probability")
    task.worked = rf"""The mean down time of a cycle is ${p} \times {lost} = {p * lost}$ hours. The
    mean length is ${p} \times {up + lost} + {1 - p} \times 300 = {length}$ hours. The ratio of the
    two means is {u}."""
    task.mistake(p * lost / (up + lost), "Take the two means first, and then divide.")
    return task.checked_by(lambda: cycles[:, 1].sum() / cycles.sum())


def overrun_of_a_fixed_repair(draw: Draw) -> Short:
    """The first outage, with wear-out"""
    scale, repair = draw(200, 500, 2), draw(50, 110, 2)
    mean, pair = _wearing(scale, repair)
    p = 1 - exp(-((repair / scale) ** 2))
    task = Draft(f"{pair} Both units are new. Find the mean time to the first outage, in hours.")
    first = task.answer(mean * (1 + 1 / p), "time")
    task.worked = f"""A repair overruns with probability $p = F({repair}) = 1 -
    e^{{-({repair}/{scale})^2}} = {p}$. The mean time is ${mean}(1 + 1/p) = {first}$ hours."""
    task.mistake(mean / p, "Add the first life, during which there is no repair.")
    task.mistake(mean * (1 + 1 / (1 - exp(-repair / mean))), "This is for exponential lives.")
    return task.checked_by(lambda: _weibull_pair(scale, repair).mttf())


def down_time_of_a_cycle(draw: Draw) -> Short:
    """The mean down time of a cycle"""
    limit, repair = 100 * draw.whole(4, 12), draw.whole(20, 60)
    task = Draft(f"""{PAIR} A life is uniformly distributed between 0 and {limit} hours. Every
    repair takes exactly {repair} hours. Find $w$, the mean down time of a cycle, in hours.""")
    w = task.answer(repair**2 / (2 * limit))
    task.worked = rf"""Here $F(t) = t/{limit}$, and $1 - G(t)$ is 1 until the repair ends. So
    $w = \int_0^{{{repair}}} F(t)\,dt = {repair}^2/(2 \times {limit}) = {w}$ hours."""
    task.mistake(repair / 2, "This is the mean length of an outage, but most cycles have none.")
    task.mistake(2 * w, "An outage lasts only for the rest of the repair.")
    return task.checked_by(lambda: stats.uniform(0, limit).expect(lambda t: repair - t, ub=repair))


def two_kinds_of_repair(draw: Draw) -> Short:
    """Quick and slow repairs"""
    quick, slow, share = draw.whole(4, 12), draw(200, 400, 2), draw.whole(5, 20) / 100
    a, b = 1 - exp(-quick / 500), 1 - exp(-slow / 500)
    mttr = (1 - share) * quick + share * slow
    task = Draft(f"""{PAIR} Lives are exponential, with a mean of 500 hours. A repair takes exactly
    {slow} hours with probability {share}, and otherwise exactly {quick} hours. What is the
    probability that a repair overruns?""")
    p = task.answer((1 - share) * a + share * b, "probability")
    task.worked = rf"""A repair of length $d$ overruns with probability $1 - e^{{-d/500}}$. Average
    this over the two kinds: $p = {1 - share} \times {a} + {share} \times {b} = {p}$."""
    task.mistake(1 - exp(-mttr / 500), "Average the probabilities, and not the repair times.")
    task.mistake(share * b, "A quick repair can overrun too.")
    return task.checked_by(lambda: np.diff(stats.expon(0, 500).cdf([0, quick, slow])) @ [1, share])


def fixed_repair(draw: Draw) -> Short:
    """Exponential lives and a fixed repair time"""
    mttf, repair = draw(100, 200, 2), draw(30, 60, 2)
    q = repair / mttf
    task = Draft(f"""{PAIR} Lives are exponential, with a mean of {mttf} hours. Every repair takes
    exactly {repair} hours. Find the exact steady-state unavailability.""")
    u = task.answer(1 - 1 / (q + exp(-q)), "probability")
    task.worked = rf"""Here $q = {repair}/{mttf}$, and a fixed repair has $g^*(\lambda) = e^{{-q}}$.
    So $A = 1/(q + e^{{-q}}) = 1/{round(q + exp(-q), 5)}$, and $U = 1 - A = {u}$."""
    task.mistake(q**2 / (1 + q + q**2), "This is for exponential repairs.")
    task.mistake(q**2 / 2, "This is the approximation for very short repairs.")
    return task.checked_by(lambda: _exponential_pair(mttf, repair).unavailability())


def second_spare(draw: Draw) -> Short:
    """A second spare"""
    mttf, mttr = draw(100, 250, 2), draw(20, 45, 2)
    q = mttr / mttf
    task = Draft(f"""{PAIR} You add a second cold spare. Lives and repairs are exponential, with
    means of {mttf} and {mttr} hours. Find the exact steady-state unavailability.""")
    u = task.answer(q**3 / (1 + q + q**2 + q**3), "probability")
    task.worked = f"""Each state is $q = {q}$ times as likely as the one before it. The system is
    down when three units have failed, so $U = q^3/(1 + q + q^2 + q^3) = {u}$."""
    task.mistake(q**2 / (1 + q + q**2), "This is for one spare. There are three units in all.")
    task.mistake(q**3, "This is the approximation $q^3$. Make the probabilities add up to 1.")
    return task.checked_by(lambda: rl.standby(mttf=mttf, mttr=mttr, units=3).unavailability())


def variable_repairs(draw: Draw) -> Short:
    """Variable repair times"""
    q, c = draw(0.002, 0.009, 2), draw(1.4, 3, 2)
    short = rl.gamma(shape=1 / c**2, scale=SHORTER * q * c**2)
    task = Draft(f"""{PAIR} Lives are exponential, and MTTR/MTTF is {q}. Repair times have a
    coefficient of variation of {c}. Find the unavailability, by the approximation for short
    repairs.""")
    u = task.answer(q**2 * (1 + c**2) / 2, "probability")
    task.worked = rf"Here $q = {q}$ and $c = {c}$. So $U \approx q^2(1 + c^2)/2 = {u}$."
    task.mistake(q**2, "This is for exponential repairs, which have $c = 1$.")
    task.mistake(q**2 * (1 + c) / 2, "Square the coefficient of variation.")
    return task.checked_by(lambda: _exponential_pair(1, short).unavailability() / SHORTER**2)


def wear_out(draw: Draw) -> Short:
    """The unavailability with wear-out"""
    scale, repair = draw(500, 1500, 2), draw.whole(20, 50)
    mean, pair = _wearing(scale, repair)
    short = SHORTER * repair
    task = Draft(f"{pair} Find the unavailability, by the approximation for short repairs.")
    u = task.answer(repair**3 / (3 * scale**2 * mean), "probability")
    task.worked = rf"""For short times $F(t) \approx (t/{scale})^2$. Its integral over the repair is
    $w = {repair}^3/(3 \times {scale}^2) = {u * mean}$ hours. So $U \approx w/{mean} = {u}$."""
    task.mistake((repair / mean) ** 2 / 2, "This is for exponential lives.")
    task.mistake(3 * u, r"The integral of $t^2$ has the divisor $\beta + 1 = 3$.")
    return task.checked_by(lambda: _weibull_pair(scale, short).unavailability() / SHORTER**3)
