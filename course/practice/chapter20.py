"""Competing failure modes and failure prediction"""

from itertools import count
from math import ceil, exp, log

from scipy.integrate import quad
from scipy.optimize import fminbound
from scipy.stats import expon, truncweibull_min, weibull_min

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw


def _drive(rate: float, scale: float) -> rl.System:
    wear = rl.Component("wear", life=rl.weibull(shape=4, scale=scale))
    return rl.series(rl.Component("surge", mttf=1 / rate), wear)


def _fewest_units(target: float, shape: float, age: float) -> int:
    """Add units until a product that just meets the target passes at most one test in ten."""
    survives = weibull_min.sf(age, shape, scale=5 / weibull_min.isf(target, shape))
    return next(n for n in count(1) if survives**n <= 0.1)


def two_modes(draw: Draw) -> Short:
    """Two competing modes"""
    rate, scale, t = draw(0.03, 0.08, 2), draw(6, 9, 2), draw.whole(4, 5)
    surge, wear = rate * t, (t / scale) ** 4
    task = Draft(f"""Surges destroy a drive at the constant rate {rate} a year. Its wear-out life is
    independent of surges, and Weibull with shape 4 and scale {scale} years. What is the probability
    that a new drive fails within {t} years?""")
    p = task.answer(1 - exp(-surge - wear), "probability")
    task.worked = rf"""The cumulative hazards add:
    $H = {rate} \times {t} + ({t}/{scale})^4 = {surge + wear}$. So $F = 1 - e^{{-H}} = {p}$."""
    task.mistake(2 - exp(-surge) - exp(-wear), "Add the cumulative hazards, not the probabilities.")
    task.mistake((1 - exp(-surge)) * (1 - exp(-wear)), "One mode is enough to destroy the drive.")
    return task.checked_by(lambda: 1 - _drive(rate, scale).reliability(t))


def other_modes_censor(draw: Draw) -> Short:
    """Fitting one mode"""
    surges, worn, running = counts = draw.whole(6, 12), draw.whole(3, 5), draw.whole(15, 30)
    a, b, c = surges * draw.whole(1, 2), worn * draw.whole(4, 5), running * draw.whole(2, 3)
    task = Draft(f"""Surges destroyed {surges} drives, after a total of {a} years in service.
    Another {worn} wore out, after a total of {b} years. The remaining {running} still work, after a
    total of {c} years. Estimate the hazard of surges, per year, assuming that it is constant.""")
    rate = task.answer(surges / (a + b + c), "rate")
    task.worked = f"""The drives that wore out or still work are censored, and their time counts. So
    the estimate is ${surges}/({a} + {b} + {c}) = {rate}$ a year."""
    task.mistake(surges / (a + c), "The drives that wore out were also at risk from surges.")
    task.mistake((surges + worn) / (a + b + c), "This is the hazard of both modes together.")
    ages = [a / surges, b / worn, c / running]
    return task.checked_by(lambda: 1 / rl.fit("exponential", ages, [1, 0, 0], counts).mean().value)


def cumulative_incidence(draw: Draw) -> Short:
    """The cumulative incidence"""
    a, b, t = draw(0.04, 0.09, 2), draw(0.1, 0.2, 2), draw.whole(3, 6)
    task = Draft(f"""A unit has two competing modes, A and B, with constant hazards of {a} and {b} a
    year. What is the probability that a new unit fails by mode A within {t} years?""")
    p = task.answer(a / (a + b) * (1 - exp(-(a + b) * t)), "probability")
    task.worked = rf"""The unit must survive both modes until it fails, so integrate
    $h_A R(s) = {a}\,e^{{-{a + b}s}}$ from 0 to {t}. This gives
    $({a}/{a + b})(1 - e^{{-{(a + b) * t}}}) = {p}$."""
    task.mistake(1 - exp(-a * t), "This is for mode A alone. Mode B destroys some units first.")
    task.mistake(a / (a + b), "This is mode A's share of the failures. Some units have not failed.")
    return task.checked_by(lambda: quad(lambda s: a * exp(-a * s) * exp(-b * s), 0, t)[0])


def aalen_johansen(draw: Draw) -> Short:
    """The Aalen-Johansen estimate"""
    surges, young, old = draw.whole(2, 4), draw.whole(2, 6), draw.whole(2, 7)
    n = surges + young + 1 + old
    task = Draft(f"""Of {n} drives, {surges} failed by surges at the age of one year, and one wore
    out at three years. The others still run: {young} are two years old, and {old} are five. What is
    the Aalen-Johansen estimate of the cumulative incidence of wear-out at four years?""")
    p = task.answer((1 - surges / n) / (old + 1), "probability")
    task.worked = rf"""Just before the age of three, the estimate of $R$ is
    $1 - {surges}/{n} = {1 - surges / n}$. Then one of the {old + 1} drives at risk wears out, so
    the incidence is ${1 - surges / n}/{old + 1} = {p}$."""
    task.mistake(1 / (old + 1), "Multiply by the probability of surviving all modes to that age.")
    task.mistake(1 / n, "The drives that are two years old are not at risk at three.")
    rows = [1, 2, 3, 5], [1, 0, 1, 0], [surges, young, 1, old]
    return task.checked_by(lambda: rl.kaplan_meier(*rows).reliability([2, 4]) @ [1, -1])


def next_year(draw: Draw) -> Short:
    """Next year's failures"""
    n, age, scale = 10 * draw.whole(8, 30), draw.whole(3, 5), draw(6, 8, 2)
    now, later = (age / scale) ** 3, ((age + 1) / scale) ** 3
    task = Draft(f"""A fleet has {n} running drives, all {age} years old. The life of a new drive is
    Weibull with shape 3 and scale {scale} years. How many of these drives are expected to fail in
    the next year? Do not round to a whole number.""")
    mean = task.answer(n * (1 - exp(now - later)))
    task.worked = f"""The cumulative hazard rises from {now} to {later}. Each drive fails with
    probability $1 - e^{{-{later - now}}} = {mean / n}$. Multiplying by {n} gives {mean}."""
    task.mistake(mean * exp(-now), "These drives have survived, so divide by their reliability.")
    task.mistake(n * (1 - exp(-later)), "This includes failures at ages that have already passed.")
    return task.checked_by(lambda: n * truncweibull_min(3, age / scale, 9).cdf((age + 1) / scale))


def defective_survivors(draw: Draw) -> Short:
    """Defective units after burn-in"""
    p, mean, hours = draw(0.04, 0.12, 2), draw.whole(20, 40), 12 * draw.whole(3, 6)
    left = p * exp(-hours / mean)
    task = Draft(f"""A fraction {p} of new circuits is defective, with exponential lives of mean
    {mean} hours. The others do not fail. All get a burn-in of {hours} hours. What fraction of the
    survivors is defective?""")
    share = task.answer(left / (left + 1 - p), "probability")
    task.worked = rf"""Of all the circuits, a fraction ${p}\,e^{{-{hours}/{mean}}} = {left}$ is
    defective and survives, and {1 - p} is good. So the answer is
    ${left}/({left} + {1 - p}) = {share}$."""
    task.mistake(left, "This is a fraction of all circuits. Divide by the fraction that survives.")
    task.mistake(left / p, "This is the fraction of the defective circuits that survives.")
    return task.checked_by(lambda: 1 - (1 - p) / (1 - p * expon.cdf(hours, scale=mean)))


def length_of_burn_in(draw: Draw) -> Short:
    """The best length of burn-in"""
    p, mean = draw(0.005, 0.02, 2), draw.whole(20, 40)
    c, loss = draw.whole(1, 4) / 1000, 50 * draw.whole(3, 8)
    ratio = loss * p / (c * mean)
    task = Draft(f"""A fraction {p} of new circuits is defective, with exponential lives of mean
    {mean} hours. The others do not fail. Burn-in costs £{c} for each circuit and hour. A defective
    circuit that survives it costs £{loss}. How many hours of burn-in give the lowest mean cost?""")
    hours = task.answer(mean * log(ratio), "time")
    task.worked = rf"""Stop when $c_f\,p\,f_d(b) = c$, where $f_d(b) = e^{{-b/{mean}}}/{mean}$. This
    gives $e^{{b/{mean}}} = {ratio}$, so $b = {mean}\ln {ratio} = {hours}$ hours."""
    task.mistake(mean * log(ratio * mean), "Use the density $f_d$, and not the reliability.")
    return task.checked_by(lambda: fminbound(lambda b: c * b + loss * p * exp(-b / mean), 0, 1000))


def zero_failure_test(draw: Draw) -> Short:
    """Units for a zero-failure test"""
    target, shape, age = draw.whole(93, 98) / 100, draw.whole(2, 3), draw.whole(6, 10)
    factor, plain = (age / 5) ** shape, log(0.1) / log(target)
    task = Draft(rf"""A test must show that $R(5) \ge {target}$, with ages in years and a consumer's
    risk of at most 0.1. The life is Weibull with shape {shape}. Each unit runs to the age of {age}
    years, and none may fail. What is the smallest number of units?""")
    n = task.answer(ceil(plain / factor), "count")
    task.worked = rf"""Here $(t/t_0)^\beta = ({age}/5)^{shape} = {factor}$. We need at least
    $(\ln 0.1)/({factor}\ln {target}) = {plain / factor}$ units. Rounding up gives {n}."""
    task.mistake(n - 1, "Round up, or the risk will be too high.")
    task.mistake(ceil(plain), "This is for a test that ends at five years.")
    task.mistake(ceil(plain * 5 / age), "This is for a constant hazard. Use the shape.")
    return task.checked_by(lambda: _fewest_units(target, shape, age))
