"""Generation adequacy and loss of load"""

import itertools
from collections.abc import Callable

import numpy as np

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw


def _mean(of_supply: Callable[[float], float], units: list[tuple[float, float]]) -> float:
    """Return the mean of a function of the available MW, over every state of the (MW, U) units."""
    states = itertools.product(*([(size, 1 - u), (0, u)] for size, u in units))
    return sum(np.prod([p for _, p in s]) * of_supply(sum(mw for mw, _ in s)) for s in states)


def _two_units(draw: Draw) -> tuple[float, float, str]:
    size, u = 10 * draw.whole(6, 15), draw(0.04, 0.12, 2)
    words = f"""A system has two independent units of {size} MW. Each has a forced outage rate of
        {u}."""
    return size, u, words


def _time_lost(units: list[tuple[float, float]], loads: dict[float, float]) -> float:
    """Return the mean time with a shortage. `loads` maps each load to its duration."""
    return _mean(lambda mw: sum(time for load, time in loads.items() if mw < load), units)


def mean_capacity_out(draw: Draw) -> Short:
    """The mean capacity out"""
    n, mttf, mttr = draw.whole(3, 6), draw(600, 1200, 2), draw(50, 150, 2)
    u = mttr / (mttf + mttr)
    task = Draft(f"""A station has {n} units of 200 MW. Each has an MTTF of {mttf} hours and an MTTR
    of {mttr} hours. How many MW are out of service, on average?""")
    out = task.answer(n * 200 * u)
    task.worked = rf"""The forced outage rate is $U = {mttr}/({mttf} + {mttr}) = {u}$. The mean
    capacity out is ${n} \times 200 \times {u} = {out}$ MW."""
    task.mistake(n * 200 * mttr / mttf, "The forced outage rate is MTTR/(MTTF + MTTR).")
    task.mistake(n * 200 - out, "This is the mean capacity in service.")
    return task.checked_by(lambda: n * 200 * rl.two_state(mttf=mttf, mttr=mttr).unavailability())


def convolution(draw: Draw) -> Short:
    """Adding a unit to the outage table"""
    (size, u, system), new = _two_units(draw), draw(0.13, 0.25, 2)
    none, one = (1 - u) ** 2, 2 * u * (1 - u)
    units = [(size, u), (size, u), (size, new)]
    task = Draft(f"""{system} You add a third independent unit of {size} MW, with a forced outage
    rate of {new}. What is the probability that exactly {size} MW are out?""")
    p = task.answer((1 - new) * one + new * none, "probability")
    task.worked = rf"""The first two units have 0 MW out with probability {none}, and {size} MW out
    with probability {one}. The new unit is either up or down, so the answer is
    ${1 - new} \times {one} + {new} \times {none} = {p}$."""
    task.mistake((1 - new) * one, "The new unit may be the one that is out.")
    task.mistake(p - (1 - new) * one / 2, "Either of the first two units may be out.")
    return task.checked_by(lambda: _mean(lambda mw: mw == 2 * size, units))


def loss_of_load_probability(draw: Draw) -> Short:
    """The loss of load probability"""
    n, u = draw.whole(4, 6), draw(0.05, 0.12, 2)
    load, one = (n - 1) * 100 - 10 * draw.whole(0, 3), n * u * (1 - u) ** (n - 1)
    task = Draft(f"""A system has {n} independent units of 100 MW, each with a forced outage rate of
    $U = {u}$. What is the loss of load probability when the load is {load} MW?""")
    p = task.answer(1 - (1 - u) ** n - one, "probability")
    task.worked = f"""With one unit out, {(n - 1) * 100} MW remain, which is enough. So load is lost
    if two or more are out. Subtract the probabilities of the other two cases:
    $1 - (1 - U)^{n} - {n}U(1 - U)^{n - 1} = {p}$."""
    task.mistake(p + one, "The load can still be met with one unit out.")
    task.mistake(one * (n - 1) / 2 * u / (1 - u), "Include three or more units out.")
    return task.checked_by(lambda: _mean(lambda mw: mw < load, [(100, u)] * n))


def loss_of_load_hours(draw: Draw) -> Short:
    """The loss of load hours"""
    (size, u, system), hours = _two_units(draw), 100 * draw.whole(4, 15)
    high, low, rest = size + 30, size - 20, 8760 - hours
    either = 1 - (1 - u) ** 2
    task = Draft(f"""{system} The load is {high} MW for {hours} hours a year, and {low} MW for the
    other {rest} hours. Find the LOLH, in hours a year.""")
    lolh = task.answer(hours * either + rest * u**2)
    task.worked = rf"""The high load needs both units, so its LOLP is $1 - {1 - u}^2 = {either}$.
    The low load is lost only if both are out, with probability {u**2}. The LOLH is
    ${hours} \times {either} + {rest} \times {u**2} = {lolh}$ hours."""
    task.mistake(hours * either, "The low load is lost too when both units are out.")
    task.mistake(8760 * either, "You used the high load for the whole year.")
    return task.checked_by(lambda: _time_lost([(size, u)] * 2, {high: hours, low: rest}))


def loss_of_load_expectation(draw: Draw) -> Short:
    """The loss of load expectation"""
    (size, u, system), days, hours = _two_units(draw), draw.whole(20, 60), draw.whole(2, 5)
    load, either = size + 20, 1 - (1 - u) ** 2
    task = Draft(f"""{system} On {days} days a year, the load is {load} MW for {hours} hours. At all
    other times it is zero. Find the LOLE, in days a year.""")
    lole = task.answer(days * either)
    task.worked = rf"""Use only the peak hour of each day. The load needs both units, so the LOLP is
    $1 - {1 - u}^2 = {either}$. The LOLE is ${days} \times {either} = {lole}$ days."""
    task.mistake(lole * hours / 24, "The LOLE is not the LOLH divided by 24. Use each day's peak.")
    task.mistake(lole * hours, "This is the LOLH. Count each day only once.")
    return task.checked_by(lambda: _time_lost([(size, u)] * 2, {load: days}))


def unserved_energy(draw: Draw) -> Short:
    """The expected unserved energy"""
    (size, u, system), extra = _two_units(draw), 10 * draw.whole(1, 4)
    load, one = size + extra, 2 * u * (1 - u)
    task = Draft(f"""{system} The load is {load} MW for 100 hours. Find the expected unserved energy
    in these hours, in MWh.""")
    eue = task.answer(100 * (one * extra + u**2 * load))
    task.worked = rf"""With one unit out, {extra} MW are missing. With both out, {load} MW are
    missing. The mean is ${one} \times {extra} + {u**2} \times {load} = {eue / 100}$ MW. Multiplying
    by the hours gives {eue} MWh."""
    task.mistake(100 * 2 * u * size, "Count the load that is not met, and not the capacity out.")
    task.mistake(100 * one * extra, "Include the case in which both units are out.")
    return task.checked_by(lambda: 100 * _mean(lambda mw: max(load - mw, 0), [(size, u)] * 2))


def birnbaum_importance(draw: Draw) -> Short:
    """Birnbaum importance"""
    (size, u, system), hours = _two_units(draw), 100 * draw.whole(10, 40)
    load, one = 2 * size - 10, 2 * u * (1 - u)
    lolh = [_time_lost([(size, u), (size, u), (size, own)], {load: hours}) for own in (0, 1)]
    task = Draft(f"""{system} The load is {load} MW for {hours} hours a year, and otherwise zero.
    Find the Birnbaum importance of a third independent unit of {size} MW, in hours a year.""")
    importance = task.answer(hours * one)
    task.worked = rf"""The load needs two units. So the third unit decides the result when exactly
    one of the others is out, which has the probability $2 \times {u} \times {1 - u} = {one}$.
    Multiplying by {hours} gives {importance} hours."""
    task.mistake(hours * (one + u**2), "With both other units out, the third one cannot help.")
    task.mistake(importance / 2, "Either of the first two units may be the one that is out.")
    return task.checked_by(lambda: lolh[1] - lolh[0])


def faster_repairs(draw: Draw) -> Short:
    """The gain from faster repairs"""
    u, importance = draw(0.08, 0.2, 2), draw(20, 90, 2)
    new, faster = u / (2 - u), rl.two_state(mttf=1 - u, mttr=u / 2)
    task = Draft(f"""A unit has a forced outage rate of {u} and a Birnbaum importance of
    {importance} hours a year. You halve its MTTR. By how many hours a year does the LOLH fall?""")
    saved = task.answer(importance * (u - new))
    task.worked = rf"""Halving the MTTR halves $q$, so $U$ falls to $U/(2 - U) = {new}$. The LOLH
    falls by ${importance} \times ({u} - {new}) = {saved}$ hours."""
    task.mistake(importance * u / 2, "Halving the MTTR halves $q$, but does not quite halve $U$.")
    task.mistake(importance * u, "This is the gain from a unit that never fails.")
    return task.checked_by(lambda: importance * (u - faster.unavailability()))
