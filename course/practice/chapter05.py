"""Markov models of a repairable unit"""

from math import exp, log

import numpy as np
from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def _unit(draw: Draw) -> tuple[float, float, str]:
    mttf, mttr = draw(150, 400, 2), draw(20, 50, 2)
    words = f"A unit has exponential lives and repairs, with means of {mttf} and {mttr} hours."
    return mttf, mttr, words


def forward_equation(draw: Draw) -> Short:
    """Flow in minus flow out"""
    (mttf, mttr, unit), down = _unit(draw), draw(0.35, 0.8, 2)
    model = rl.two_state(mttf=mttf, mttr=mttr)
    task = Draft(f"""{unit} At a certain moment it is down with probability {down}. Find the
    derivative of this probability with respect to time, per hour, with its sign.""")
    slope = task.answer((1 - down) / mttf - down / mttr)
    task.worked = f"""A flow is a rate multiplied by the probability of the state that it leaves.
    The flow in minus the flow out is ${1 - down}/{mttf} - {down}/{mttr} = {slope}$ per hour."""
    task.mistake(-slope, "Subtract the flow out from the flow in. You did the reverse.")
    task.mistake(-down / mttr, "You left out the flow in from the up state.")
    return task.checked_by(lambda: ([1 - down, down] @ model.generator)[1])


def down_later(draw: Draw) -> Short:
    """The state of a running unit, some hours later"""
    (mttf, mttr, unit), t = _unit(draw), draw.whole(12, 48)
    u, rate = mttr / (mttf + mttr), 1 / mttf + 1 / mttr
    task = Draft(f"{unit} It is up now. Find the probability that it is down {t} hours from now.")
    p = task.answer(u * (1 - exp(-rate * t)), "probability")
    task.worked = rf"""The steady state has $U = {u}$, and $\lambda + \mu = {rate}$ per hour. So
    $P_{{ud}}({t}) = U[1 - e^{{-(\lambda + \mu)t}}] = {p}$."""
    task.mistake(u, "This is the steady state, which has not yet been reached.")
    task.mistake(1 - exp(-t / mttf), "The unit may fail and be repaired before that time.")
    return task.checked_by(lambda: rl.two_state(mttf=mttf, mttr=mttr).unavailability(t))


def up_after_a_trip(draw: Draw) -> Short:
    """The availability after a failure"""
    (mttf, mttr, unit), t = _unit(draw), draw.whole(24, 72)
    a, rate = mttf / (mttf + mttr), 1 / mttf + 1 / mttr
    task = Draft(f"""{unit} It has just failed. What is the probability that it is up {t} hours from
    now?""")
    p = task.answer(a * (1 - exp(-rate * t)), "probability")
    task.worked = rf"""The steady state has $A = {a}$, and $\lambda + \mu = {rate}$ per hour. So
    $P_{{du}}({t}) = A[1 - e^{{-(\lambda + \mu)t}}] = {p}$."""
    task.mistake(1 - exp(-t / mttr), "The repair may finish, and the unit may then fail again.")
    task.mistake(a + (1 - a) * exp(-rate * t), "This is for a unit that starts up.")
    return task.checked_by(lambda: rl.two_state(mttf=mttf, mttr=mttr, start="down").availability(t))


def time_constant(draw: Draw) -> Short:
    """Reaching the steady state"""
    (mttf, mttr, unit), factor = _unit(draw), 10 * draw.whole(1, 5)
    rate = 1 / mttf + 1 / mttr
    down = rl.two_state(mttf=mttf, mttr=mttr).unavailability
    task = Draft(f"""{unit} It is up now. After how many hours has the difference between $A(t)$ and
    the steady-state availability fallen to 1/{factor} of its present value?""")
    t = task.answer(log(factor) / rate, "time")
    task.worked = rf"""The difference is proportional to $e^{{-(\lambda + \mu)t}}$, where
    $\lambda + \mu = {rate}$ per hour. So $t = (\ln {factor})/{rate} = {t}$ hours."""
    task.mistake(mttr * log(factor), "The time constant depends on the failure rate too.")
    task.mistake((mttf + mttr) * log(factor), "Add the two rates, and not the two means.")
    return task.checked_by(lambda: brentq(lambda t: 1 - down(t) / down() - 1 / factor, 1, 500))


def outages_in_a_year(draw: Draw) -> Short:
    """The failure frequency"""
    mttf, mttr, unit = _unit(draw)
    task = Draft(f"""{unit} In the long run, what is the mean number of outages in a year of 8760
    hours?""")
    count = task.answer(8760 / (mttf + mttr))
    task.worked = f"""There is one outage in each cycle, and a cycle lasts {mttf + mttr} hours on
    average. So there are $8760/{mttf + mttr} = {count}$ outages a year."""
    task.mistake(8760 / mttf, "The unit cannot fail while it is down. Use the whole cycle.")
    return task.checked_by(lambda: 8760 * rl.two_state(mttf=mttf, mttr=mttr).failure_frequency())


def balance_equations(draw: Draw) -> Short:
    """Balance equations for three states"""
    a, b = draw(0.005, 0.02, 2), draw(0.001, 0.004, 2)
    generator = [[-a - b, a, b], [0.1, -0.1, 0], [0.01, 0, -0.01]]
    task = Draft(f"""A turbine runs in state 0. It jumps to state 1 (a small fault) at the rate {a}
    per hour, and to state 2 (a large fault) at the rate {b}. It returns to state 0 at the rate 0.1
    from state 1, and 0.01 from state 2. Find the steady-state probability of state 2.""")
    p = task.answer(100 * b / (1 + 10 * a + 100 * b), "probability")
    task.worked = rf"""The balance equations are ${a}\,\pi_0 = 0.1\,\pi_1$ and ${b}\,\pi_0 =
    0.01\,\pi_2$. So the three probabilities are in the ratio $1 : {10 * a} : {100 * b}$. They add
    up to 1, so $\pi_2 = {100 * b}/{1 + 10 * a + 100 * b} = {p}$."""
    task.mistake(100 * b, r"This is $\pi_2/\pi_0$. Make the probabilities add up to 1.")
    task.mistake(b / (b + 0.01), "You left out the time that is spent in state 1.")
    return task.checked_by(lambda: rl.MarkovModel(generator, up=[0]).probabilities()[2])


def frequency_and_duration(draw: Draw) -> Short:
    """The mean down time from the flows"""
    q, rate = draw(0.08, 0.25, 2), draw(0.002, 0.009, 2)
    weak, down = q / (1 + q + q**2), q**2 / (1 + q + q**2)  # those of a standby pair
    task = Draft(f"""In the steady state, a plant is down with probability {down}, and is working
    without a spare with probability {weak}. Every outage begins from this second state, at the rate
    {rate} per hour. Find the mean down time of an outage, in hours.""")
    mdt = task.answer(down / (weak * rate), "time")
    task.worked = rf"""The failure frequency is the flow $\omega = {weak} \times {rate} =
    {weak * rate}$ per hour. So $\mathrm{{MDT}} = U/\omega = {mdt}$ hours."""
    task.mistake(down / rate, "Multiply the rate by the probability of the state that it leaves.")
    task.mistake((1 - down) / (weak * rate), "This is the mean up time.")
    return task.checked_by(lambda: rl.standby(mttf=1 / rate, mttr=q / rate).mean_down_time())


def occupancy(draw: Draw) -> Short:
    """Expected hours down"""
    (mttf, mttr, unit), t = _unit(draw), 24 * draw.whole(2, 6)
    u, rate = mttr / (mttf + mttr), 1 / mttf + 1 / mttr
    c = (1 - exp(-rate * t)) / rate
    task = Draft(f"{unit} It has just failed. Find the expected down time in the next {t} hours.")
    hours = task.answer(u * t + (1 - u) * c, "time")
    task.worked = rf"""Here $U = {u}$ and $\lambda + \mu = {rate}$ per hour. So
    $c(t) = [1 - e^{{-(\lambda + \mu)t}}]/(\lambda + \mu) = {c}$ hours. The expected down time is
    $Ut + A\,c(t) = {u * t} + {(1 - u) * c} = {hours}$ hours."""
    task.mistake(u * t, "This is the long-run average, but the unit starts down.")
    task.mistake(u * (t - c), "This is for a unit that starts up.")
    return task.checked_by(lambda: rl.two_state(mttf=mttf, mttr=mttr, start="down").occupancy(t)[1])


def estimate_from_a_record(draw: Draw) -> Short:
    """Estimating the availability"""
    lives = [draw(40, 120, 2), draw(500, 900, 2), draw(150, 400, 2)]
    repairs = [draw.whole(25, 60), draw.whole(5, 20), draw.whole(10, 40)]
    up, down, fractions = sum(lives), sum(repairs), lives / np.add(lives, repairs)
    task = Draft(f"""A record has three lives, of {listed(lives)} hours. The repairs that followed
    them took {listed(repairs)} hours. Estimate the steady-state availability.""")
    a = task.answer(up / (up + down), "probability")
    task.worked = rf"Divide the up time by the total time: $\hat A = {up}/({up} + {down}) = {a}$."
    task.mistake(fractions.mean(), "You averaged over the cycles. Add the times, and then divide.")
    return task.checked_by(lambda: rl.estimate_availability(lives, repairs).value)
