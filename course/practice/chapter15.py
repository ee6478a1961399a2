"""Interval censoring, truncation and accelerated tests"""

from functools import partial
from math import exp, log

import numpy as np
from scipy.integrate import quad

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import Draw

BOLTZMANN = 8.617e-5  # eV/K


def interval_censored(draw: Draw) -> Short:
    """The likelihood of an inspected unit"""
    scale, s, t = draw.whole(9, 14), draw.whole(3, 5), draw.whole(7, 10)
    before, after = exp(-((s / scale) ** 2)), exp(-((t / scale) ** 2))
    task = Draft(f"""A part is observed from new. It works when inspected at the age of {s} years,
    and is found failed at {t} years. For a Weibull life with shape 2 and scale {scale} years, what
    factor does it contribute to the likelihood (not the log likelihood)?""")
    p = task.answer(before - after, "probability")
    task.worked = f"""The life is interval-censored, so
    $p = R({s}) - R({t}) = {before} - {after} = {p}$."""
    task.mistake(1 - after, "You ignored the first inspection, at which the part worked.")
    task.mistake(p / before, "The part did not enter late, so do not divide by its reliability.")
    return task.checked_by(lambda: quad(rl.weibull(shape=2, scale=scale).pdf, s, t)[0])


def late_entry(draw: Draw) -> Short:
    """The likelihood of a unit that enters late"""
    scale, a, years = draw.whole(35, 50), draw.whole(20, 35), draw.whole(6, 12)
    entry, now = exp(-((a / scale) ** 3)), exp(-(((a + years) / scale) ** 3))
    task = Draft(f"""A transformer was {a} years old when the register began, and is still running
    {years} years later. Earlier failures were not recorded. For a Weibull life with shape 3 and
    scale {scale} years, what factor does it contribute to the likelihood?""")
    p = task.answer(now / entry, "probability")
    task.worked = f"""It is in the register only because it reached the age of {a}. So the factor is
    $R({a + years})/R({a}) = {now}/{entry} = {p}$."""
    task.mistake(now, "Divide by the probability of surviving to the age at entry.")
    task.mistake(exp(-((years / scale) ** 3)), "The transformer was not new when it entered.")
    return task.checked_by(lambda: exp(-quad(lambda t: 3 * t**2 / scale**3, a, a + years)[0]))


def pooling_groups(draw: Draw) -> Short:
    """Turnbull's estimate by pooling"""
    r = [draw.whole(10, 13), draw.whole(10, 14)]
    n = [draw.whole(20, 30), draw.whole(45, 60)]
    rows = [200, 300, 200, 300], [1, 1, 0, 0], [*r, *np.subtract(n, r)]
    task = Draft(f"""Each wheel is inspected once. At the age of 200 days, {r[0]} of {n[0]} wheels
    are cracked. At 300 days, {r[1]} of {n[1]} other wheels are cracked. What is Turnbull's estimate
    of $F$ at 200 days?""")
    f = task.answer(sum(r) / sum(n), "probability")
    task.worked = f"""The fraction falls from {r[0] / n[0]} to {r[1] / n[1]}, but $F$ cannot fall.
    So pool the two groups: $({added(r)})/({added(n)}) = {f}$."""
    task.mistake(r[0] / n[0], "The older group has a smaller fraction, so pool the two.")
    task.mistake(np.divide(r, n).mean(), "Add the counts. Do not average the fractions.")
    return task.checked_by(lambda: 1 - rl.kaplan_meier(*rows, after=0).reliability(200))


def kaplan_meier_with_entry(draw: Draw) -> Short:
    """Kaplan-Meier with late entry"""
    new, late = draw.whole(5, 14), draw.whole(4, 12)
    n = new + late
    rows = [3, 8, 12, 12], [1, 1, 0, 0], [1, 1, new - 2, late]
    task = Draft(f"""A record has {new} units that were observed from new, and {late} that entered
    at the age of 5 years. One unit failed at the age of 3, and one at 8. All the others were still
    running at the age of 12. Find the Kaplan-Meier estimate of $R(12)$.""")
    r = task.answer((1 - 1 / new) * (1 - 1 / (n - 1)), "probability")
    task.worked = f"""At the first failure, only the {new} units observed from new are at risk. At
    the second, {n - 1} are. So the estimate is $(1 - 1/{new})(1 - 1/{n - 1}) = {r}$."""
    task.mistake(1 - 2 / n, "A unit is at risk only after it has entered.")
    task.mistake(1 - 2 / new, "The late units are at risk at the second failure.")
    return task.checked_by(lambda: rl.kaplan_meier(*rows, entry=[0, 0, 0, 5]).reliability(12))


def time_at_risk(draw: Draw) -> Short:
    """A constant hazard with late entry"""
    entries = [draw.whole(2, 6), draw.whole(7, 12), draw.whole(13, 20)]
    ends = [age + draw.whole(2, 9) for age in entries]
    seen = np.subtract(ends, entries)
    task = Draft(f"""Three units enter a record at the ages of {listed(entries)} years. The first
    two fail, at the ages of {ends[0]} and {ends[1]}. The third is still running at {ends[2]}.
    Assume a constant hazard. What is its maximum likelihood estimate, per year?""")
    rate = task.answer(2 / sum(seen), "rate")
    task.worked = f"""Only the time after entry counts, which is ${added(seen)} = {sum(seen)}$
    years. The estimate is the number of failures divided by this time: $2/{sum(seen)} = {rate}$."""
    task.mistake(2 / sum(ends), "Do not count the years before entry. No failure could be seen.")
    task.mistake(2 / sum(seen[:2]), "The time of the unit that is still running counts too.")
    fit = partial(rl.fit, "exponential", ends, failed=[1, 1, 0], entry=entries)
    return task.checked_by(lambda: 1 / fit().mean().value)


def arrhenius_factor(draw: Draw) -> Short:
    """An Arrhenius acceleration factor"""
    energy, use, test = draw(0.5, 0.9, 2), 5 * draw.whole(10, 14), 5 * draw.whole(19, 25)
    cold, hot = use + 273.15, test + 273.15
    task = Draft(f"""A part runs at {use} °C in service, and is tested at {test} °C. Its life
    follows the Arrhenius law, with an activation energy of {energy} eV. What is the acceleration
    factor? Boltzmann's constant is {BOLTZMANN} eV/K, and 0 °C is 273.15 K.""")
    factor = task.answer(exp(energy / BOLTZMANN * (1 / cold - 1 / hot)))
    task.worked = f"""With absolute temperatures, $(E_a/k_B)(1/{cold} - 1/{hot}) = {log(factor)}$.
    The factor is $e^{{{log(factor)}}} = {factor}$."""
    task.mistake(1 / factor, "Divide the life in service by the life in the test.")
    task.mistake(log(factor), "This is the logarithm of the factor.")
    return task.checked_by(lambda: exp(quad(lambda t: energy / (BOLTZMANN * t**2), cold, hot)[0]))


def inverse_power_law(draw: Draw) -> Short:
    """Extrapolating with the inverse power law"""
    use, low, high = draw.whole(14, 17), draw.whole(20, 22), draw.whole(33, 38)
    long, short = 10 * draw.whole(50, 90), draw.whole(30, 80)
    slope = log(short / long) / log(high / low)
    task = Draft(f"""The Weibull scale of an insulator is {long} hours at {low} kV, and {short}
    hours at {high} kV. Assume the inverse power law. What is the scale at {use} kV, in hours?""")
    scale = task.answer(long * (use / low) ** slope, "time")
    task.worked = rf"""The exponent is $b_1 = \ln({short}/{long})/\ln({high}/{low}) = {slope}$. So
    the scale is ${long} \times ({use}/{low})^{{b_1}} = {scale}$ hours."""
    task.mistake(long**2 / scale, "A lower voltage gives a longer life. Check the exponent's sign.")
    task.mistake(scale / long, "This is the acceleration factor. Multiply it by the test's scale.")
    points = np.log([low, high]), np.log([long, short])
    return task.checked_by(lambda: exp(np.polyval(np.polyfit(*points, 1), log(use))))


def reliability_in_service(draw: Draw) -> Short:
    """From the test to service"""
    scale, factor, t = 100 * draw.whole(12, 20), draw.whole(15, 25), 1000 * draw.whole(8, 14)
    task = Draft(f"""In a hot test, motors have a Weibull life with shape 3 and scale {scale} hours.
    The acceleration factor is {factor}. What is the probability that a new motor fails within {t}
    hours in service?""")
    p = task.answer(1 - exp(-((t / (factor * scale)) ** 3)), "probability")
    task.worked = rf"""The shape stays the same, and the scale becomes
    ${factor} \times {scale} = {factor * scale}$ hours. So
    $F = 1 - \exp[-({t}/{factor * scale})^3] = {p}$."""
    task.mistake(1 - exp(-t / (factor * scale)), "The shape in service is 3, as in the test.")
    return task.checked_by(lambda: quad(rl.weibull(shape=3, scale=scale).pdf, 0, t / factor)[0])
