"""Markov models of a repairable unit"""

from math import exp, log

from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def _unit(draw: Draw) -> tuple[float, float, str]:
    mttf, mttr = draw(150, 400, 2), draw(20, 50, 2)
    words = f"A unit has exponential lives and repairs, with means of {mttf} and {mttr} hours."
    return mttf, mttr, words


def _turbine(mttf: float, check: float, percent: float, overhaul: float) -> rl.MarkovModel:
    p = percent / 100
    generator = [
        [-1 / mttf, 1 / mttf, 0],
        [(1 - p) / check, -1 / check, p / check],
        [1 / overhaul, 0, -1 / overhaul],
    ]
    return rl.MarkovModel(generator, up=[0])


def forward_equation(draw: Draw) -> Short:
    """Flow in minus flow out"""
    mttf, mttr, unit = _unit(draw)
    down = draw(0.35, 0.8, 2)
    task = Draft(f"""{unit} At a certain moment it is down with probability {down}. Find the
    derivative of this probability with respect to time, per hour, with its sign.""")
    slope = task.answer((1 - down) / mttf - down / mttr)
    task.worked = f"""Each flow is a rate multiplied by the probability of the state that it leaves.
    The flow into the down state minus the flow out is
    ${1 - down}/{mttf} - {down}/{mttr} = {slope}$."""
    task.mistake(-slope, "Subtract the flow out from the flow in. You did the reverse.")
    task.mistake(-down / mttr, "You left out the flow in from the up state.")
    return task.checked_by(
        lambda: ([1 - down, down] @ rl.two_state(mttf=mttf, mttr=mttr).generator)[1]
    )


def down_later(draw: Draw) -> Short:
    """The state of a running unit, some hours later"""
    (mttf, mttr, unit), t = _unit(draw), draw.whole(12, 48)
    u, rate = mttr / (mttf + mttr), 1 / mttf + 1 / mttr
    task = Draft(f"""{unit} It is up now. What is the probability that it is down {t} hours from
    now?""")
    p = task.answer(u * (1 - exp(-rate * t)), "probability")
    task.worked = rf"""The steady state has $U = {u}$, and $\lambda + \mu = {rate}$ per hour. So
    $P_{{ud}}({t}) = U[1 - e^{{-(\lambda + \mu)t}}] = {p}$."""
    task.mistake(u, "This is the steady state, which has not yet been reached.")
    task.mistake(
        1 - exp(-t / mttf), "This is the probability of a failure, but it may be repaired."
    )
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
    constant = 1 / (1 / mttf + 1 / mttr)

    def solved() -> float:
        model = rl.two_state(mttf=mttf, mttr=mttr)
        target = model.unavailability() * (1 - 1 / factor)
        return brentq(lambda t: model.unavailability(t) - target, 1, 1000, rtol=1e-6)

    task = Draft(f"""{unit} It starts up. After how many hours has the difference between $A(t)$ and
    the steady-state availability fallen to 1/{factor} of its starting value?""")
    t = task.answer(constant * log(factor), "time")
    task.worked = rf"""The difference is proportional to $e^{{-(\lambda + \mu)t}}$. The time
    constant is $1/(\lambda + \mu) = {constant}$ hours, so $t = {constant} \ln {factor} = {t}$
    hours."""
    task.mistake(
        mttr * log(factor), "The time constant depends on both rates. You used only repair."
    )
    task.mistake((mttf + mttr) * log(factor), "Add the two rates, and not the two means.")
    return task.checked_by(solved)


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
    mttf, overhaul = draw(200, 500, 2), draw(80, 200, 2)
    check, percent = draw.whole(4, 12), 5 * draw.whole(2, 7)
    first, second = check / mttf, percent / 100 * overhaul / mttf
    task = Draft(f"""A turbine runs for {mttf} hours on average before it trips. An inspection
    follows, with a mean of {check} hours. In {percent}% of cases the turbine then needs an
    overhaul, with a mean of {overhaul} hours, before it restarts. Otherwise it restarts at once.
    All times are exponential. What is the steady-state probability that it is being overhauled?""")
    p = task.answer(second / (1 + first + second), "probability")
    task.worked = rf"""Number the states 0 (running), 1 (inspection) and 2 (overhaul). The balance
    equations are $\pi_0/{mttf} = \pi_1/{check}$ and ${percent / 100}\,\pi_1/{check} =
    \pi_2/{overhaul}$. So $\pi_1 = {first}\,\pi_0$ and $\pi_2 = {second}\,\pi_0$. The three add up
    to 1, so $\pi_2 = {second}/{1 + first + second} = {p}$."""
    task.mistake(second, r"This is $\pi_2/\pi_0$. Make the probabilities add up to 1.")
    task.mistake(overhaul / (mttf + check + overhaul), "Only some trips lead to an overhaul.")
    return task.checked_by(lambda: _turbine(mttf, check, percent, overhaul).probabilities()[2])


def frequency_and_duration(draw: Draw) -> Short:
    """The mean down time from the flows"""
    full, down = draw(0.8, 0.9, 2), draw(0.01, 0.03, 2)
    half, a, b = 1 - full - down, draw(0.001, 0.003, 2), draw(0.01, 0.03, 2)
    flow = full * a + half * b

    def from_a_chain() -> float:
        """Return the result for one chain that has these probabilities."""
        back = [full * a / down, half * b / down]
        return rl.MarkovModel(
            [[-a, 0, a], [0, -b, b], [*back, -sum(back)]], [0, 1]
        ).mean_down_time()

    task = Draft(f"""A plant has two up states, with steady-state probabilities of {full} and
    {half}. From these it jumps to its only down state at rates of {a} and {b} per hour,
    respectively. What is the mean down time of an outage, in hours?""")
    mdt = task.answer(down / flow, "time")
    task.worked = rf"""The failure frequency is
    $\omega = {full} \times {a} + {half} \times {b} = {flow}$ per hour. The unavailability is
    $U = {down}$. So $\mathrm{{MDT}} = U/\omega = {mdt}$ hours."""
    task.mistake(
        down / (a + b), "Multiply each rate by the probability of the state that it leaves."
    )
    task.mistake((1 - down) / flow, "This is the mean up time.")
    return task.checked_by(from_a_chain)


def occupancy(draw: Draw) -> Short:
    """Expected hours down"""
    (mttf, mttr, unit), t = _unit(draw), 24 * draw.whole(2, 6)
    u, rate = mttr / (mttf + mttr), 1 / mttf + 1 / mttr
    c = (1 - exp(-rate * t)) / rate
    task = Draft(f"""{unit} It has just failed. For how many of the next {t} hours is it down, on
    average?""")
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
    up, down = sum(lives), sum(repairs)
    task = Draft(f"""A record has three lives, of {listed(lives)} hours. The repairs that followed
    them took {listed(repairs)} hours. Estimate the steady-state availability.""")
    a = task.answer(up / (up + down), "probability")
    task.worked = rf"Divide the up time by the total time: $\hat A = {up}/({up} + {down}) = {a}$."
    task.mistake(
        sum(life / (life + repair) / 3 for life, repair in zip(lives, repairs, strict=True)),
        "You averaged over the cycles. Add the times first, and then divide.",
    )
    return task.checked_by(lambda: rl.estimate_availability(lives, repairs).value)
