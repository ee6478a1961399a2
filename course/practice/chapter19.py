"""Event trees and risk analysis"""

from math import sqrt

from scipy.optimize import brentq, fminbound

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def _events(*chances: float) -> list[rl.Component]:
    return [rl.Component(str(i), probability=p) for i, p in enumerate(chances)]


def _all_fail(*safeguards: rl.System) -> float:
    return float(rl.parallel(*safeguards).unavailability())


def _gauge(years: float, caught: float) -> rl.MarkovModel:
    fast = 1e6  # a stuck gauge is found, or causes its loss, almost at once
    rates = {("good", "stuck"): 1 / years, ("stuck", "good"): fast * caught}
    rates |= {("stuck", "loss"): fast * (100 - caught), ("loss", "good"): fast}
    return rl.MarkovModel.from_transitions(rates, up=["good", "stuck"])


def _f_n_curve(by_deaths: dict[int, float]) -> dict[int, float]:
    return {n: sum(f for deaths, f in by_deaths.items() if deaths >= n) for n in range(1, 11)}


def _excess(pfd: float, quantity: float, gauge: float, tolerable: float) -> float:
    """Return the frequency of overflows with this trip, minus the tolerable frequency."""
    return quantity * _all_fail(*_events(0.1, pfd)) + gauge * pfd - tolerable


def _cheapest_share(own: float, other: float) -> float:
    """Search for the share, given each subsystem's failure rate times the cost of its test."""
    return fminbound(lambda share: own / share + other / (1 - share), 0, 1)


def expected_loss(draw: Draw) -> Short:
    """The risk of a failure mode"""
    years, caught, loss = draw.whole(4, 25), draw.whole(85, 98), 10_000 * draw.whole(5, 40)
    missed = 1 - caught / 100
    task = Draft(f"""A gauge sticks once in {years} years on average. In {caught}% of cases this is
    detected in time, and costs nothing. Otherwise the loss is £{loss}. What is the expected loss,
    in pounds a year?""")
    risk = task.answer(missed * loss / years)
    task.worked = rf"""Multiply the frequency, the share missed and the loss:
    $(1/{years}) \times {missed} \times {loss} = {risk}$ pounds a year."""
    task.mistake(loss / years - risk, "Use the share that is missed, and not the share detected.")
    task.mistake(risk * years, "This is the loss for each failure. Multiply it by the frequency.")
    return task.checked_by(lambda: loss * _gauge(years, caught).failure_frequency())


def accident_sequence(draw: Draw) -> Short:
    """The frequency of a sequence"""
    f, a, b, c = draw(0.1, 0.5, 2), draw(0.05, 0.15, 2), draw(0.02, 0.06, 2), draw(0.1, 0.3, 2)
    alarm, trip, fire = _events(a, b, c)
    task = Draft(f"""A wrong quantity is ordered {f} times a year. The tank then overflows if the
    alarm and the trip both fail. They fail independently, with probabilities {a} and {b}. An
    overflow ignites with probability {c}. How many overflows a year do not ignite, on average?""")
    spill = task.answer(f * a * b * (1 - c), "rate")
    task.worked = rf"""Multiply along the path: the alarm fails, the trip fails, and there is no
    ignition. The frequency is ${f} \times {a} \times {b} \times {1 - c} = {spill}$ a year."""
    task.mistake(f * a * b, "This includes the overflows that ignite.")
    task.mistake(spill / f, "Multiply by the frequency of the initiating event.")
    return task.checked_by(lambda: f * _all_fail(alarm, trip, ~fire))


def support_system(draw: Draw) -> Short:
    """A branch with a shared support system"""
    s, a, b = draw(0.005, 0.02, 2), draw(0.03, 0.08, 2), draw(0.01, 0.03, 2)
    first, both = s + (1 - s) * a, s + (1 - s) * a * b
    task = Draft(f"""An alarm and a trip both fail if their power supply fails, which has
    probability $s = {s}$. With power, they fail independently, with probabilities $a = {a}$ and
    $b = {b}$. What is the probability that the trip fails, given that the alarm has failed?""")
    p = task.answer(both / first, "probability")
    task.worked = f"""Both fail with probability $s + (1 - s)ab = {both}$. The alarm fails with
    probability $s + (1 - s)a = {first}$. The ratio is {p}."""
    task.mistake(s + (1 - s) * b, "The alarm's failure makes a loss of power more likely.")
    task.mistake(both, "This is the probability that both fail. Divide it by that of the alarm.")
    alarm, trip = (rl.series(rl.Component("power", probability=s), own) for own in _events(a, b))
    return task.checked_by(lambda: _all_fail(alarm, trip) / alarm.unavailability())


def second_check(draw: Draw) -> Short:
    """Two people whose errors are dependent"""
    n, p, d = 50 * draw.whole(3, 12), draw(0.01, 0.04, 2), draw.whole(1, 4) / 20
    first, repeats, own = _events(p, d, p)
    task = Draft(f"""An operator makes {n} entries a year, and a colleague checks each one. Working
    alone, each person has the error probability $p = {p}$. Their dependence is $d = {d}$. On
    average, how many wrong entries pass the check in a year?""")
    wrong = task.answer(n * p * (d + (1 - d) * p))
    task.worked = rf"""The operator makes ${n} \times {p} = {n * p}$ errors a year. Each passes the
    check with probability $d + (1 - d)p = {d + (1 - d) * p}$. The product is {wrong} a year."""
    task.mistake(n * p**2, "This assumes that the two people are independent.")
    task.mistake(n * p * d, "The colleague can also make an independent error.")
    return task.checked_by(lambda: n * _all_fail(first, rl.series(repeats, own)))


def loss_of_life(draw: Draw) -> Short:
    """The potential loss of life"""
    f, one, ten = draw(2e-4, 9e-4, 2), draw.whole(20, 35) / 100, draw.whole(2, 6) / 100
    deaths = one + 10 * ten
    task = Draft(f"""A depot has {f} fires a year. A fire kills exactly one person with probability
    {one}, and ten with probability {ten}. Otherwise it kills nobody. What is the potential loss of
    life, in deaths a year?""")
    pll = task.answer(f * deaths)
    task.worked = rf"""One fire causes $1 \times {one} + 10 \times {ten} = {deaths}$ deaths on
    average. Multiplying by the frequency gives {pll} a year."""
    task.mistake(f * (one + ten), "This is the frequency of fatal fires. Count the deaths.")
    task.mistake(deaths, "This is for one fire. Multiply it by the frequency.")
    return task.checked_by(lambda: sum(_f_n_curve({1: f * one, 10: f * ten}).values()))


def tolerable_frequency(draw: Draw) -> Short:
    """A limit from the F–N curve"""
    one, three = draw.whole(30, 60) / 1000, draw.whole(5, 14) / 1000
    limits = [1e-5 / (one + three), 1e-5 / 3 / three]
    task = Draft(f"""An overflow kills exactly one person with probability {one}, and three with
    probability {three}. Otherwise it kills nobody. The rule is that $F(N)$ must not exceed
    $10^{{-5}}/N$ a year, for any $N$. How many overflows a year does it allow?""")
    limit = task.answer(min(limits), "rate")
    task.worked = f"""The probabilities of at least 1 and at least 3 deaths are {one + three} and
    {three}. Divide $10^{{-5}}/N$ by each, to get {listed(limits)} overflows a year. Both limits
    must hold, so the answer is the smaller one, {limit}."""
    task.mistake(1e-5 / one, "$F(N)$ counts accidents with $N$ or more deaths, not exactly $N$.")
    task.mistake(limits[1], "This meets the rule for three deaths, but not for one.")
    curve = _f_n_curve({1: one, 3: three})
    return task.checked_by(lambda: 1e-5 / max(n * curve[n] for n in curve))


def required_pfd(draw: Draw) -> Short:
    """The PFD that LOPA requires"""
    quantity, gauge, tolerable = draw(0.1, 0.4, 2), draw(0.02, 0.08, 2), draw.whole(1, 5) / 1e4
    demands = 0.1 * quantity + gauge
    task = Draft(f"""A wrong quantity is ordered {quantity} times a year, and a gauge sticks {gauge}
    times a year. Each causes an overflow unless an alarm or an independent trip stops it. The alarm
    has a PFD of 0.1, and uses this gauge. The tolerable frequency of overflows is {tolerable} a
    year. By LOPA, what is the largest allowed PFD of the trip?""")
    pfd = task.answer(tolerable / demands, "probability")
    task.worked = rf"""The alarm counts only against a wrong quantity. So the trip has
    ${quantity} \times 0.1 + {gauge} = {demands}$ demands a year. Its PFD may be
    ${tolerable}/{demands} = {pfd}$."""
    task.mistake(tolerable / (0.1 * (quantity + gauge)), "A stuck gauge disables the alarm.")
    task.mistake(tolerable / (quantity + gauge), "The alarm does count against a wrong quantity.")
    return task.checked_by(lambda: brentq(_excess, 1e-6, 0.5, (quantity, gauge, tolerable)))


def cheapest_allocation(draw: Draw) -> Short:
    """The cheapest allocation"""
    target, a, b = draw.whole(2, 6) / 1000, draw(0.003, 0.008, 2), draw(0.01, 0.02, 2)
    cheap, costly = 100 * draw.whole(2, 6), 500 * draw.whole(3, 8)
    switch, valve = sqrt(cheap * a), sqrt(costly * b)
    task = Draft(f"""The PFDs of a switch and a valve must add up to {target}. The switch has {a}
    hidden failures a year, and its proof test costs £{cheap}. The valve has {b}, and its test costs
    £{costly}. What PFD does the valve get when the yearly cost of tests is lowest?""")
    pfd = task.answer(target * valve / (switch + valve), "probability")
    task.worked = rf"""The shares are proportional to $\sqrt{{c_i\lambda_i}}$: {switch} for the
    switch, and {valve} for the valve. So the valve gets
    ${target} \times {valve}/{switch + valve} = {pfd}$."""
    task.mistake(target * b / (a + b), "Shares in proportion to the rates ignore the costs.")
    task.mistake(target * valve**2 / (switch**2 + valve**2), "You left out the square roots.")
    return task.checked_by(lambda: target * _cheapest_share(costly * b, cheap * a))
