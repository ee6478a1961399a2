"""Event trees and risk analysis"""

from math import sqrt

import numpy as np
from scipy.optimize import brentq, minimize_scalar

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw


def _events(*chances: float) -> list[rl.Component]:
    return [rl.Component(str(i), probability=p) for i, p in enumerate(chances)]


def expected_loss(draw: Draw) -> Short:
    """The risk of a failure mode"""
    years, caught, loss = draw.whole(4, 25), draw.whole(85, 98), 10_000 * draw.whole(5, 40)
    missed = 1 - caught / 100

    def from_a_chain() -> float:
        fast = 1e6  # a stuck gauge is found, or causes its loss, almost at once
        rates = {("good", "stuck"): 1 / years, ("stuck", "good"): fast * caught}
        rates |= {("stuck", "loss"): fast * (100 - caught), ("loss", "good"): fast}
        gauge = rl.MarkovModel.from_transitions(rates, up=["good", "stuck"])
        return loss * float(gauge.failure_frequency())

    task = Draft(f"""A gauge sticks once in {years} years on average. In {caught}% of cases this is
    detected in time, and costs nothing. Otherwise the loss is £{loss}. What is the expected loss,
    in pounds a year?""")
    risk = task.answer(missed * loss / years)
    task.worked = rf"""Multiply the frequency, the share missed and the loss:
    $(1/{years}) \times {missed} \times {loss} = {risk}$ pounds a year."""
    task.mistake(loss / years - risk, "Use the share that is missed, and not the share detected.")
    task.mistake(risk * years, "This is the loss for each failure. Multiply it by the frequency.")
    return task.checked_by(from_a_chain)


def accident_sequence(draw: Draw) -> Short:
    """The frequency of a sequence"""
    f, a, b, c = draw(0.1, 0.5, 2), draw(0.05, 0.15, 2), draw(0.02, 0.06, 2), draw(0.1, 0.3, 2)
    alarm, trip, fire = _events(a, b, c)
    task = Draft(f"""A wrong quantity is ordered {f} times a year. The tank then overflows if the
    alarm and the trip both fail. They fail independently, with probabilities {a} and {b}. An
    overflow ignites with probability {c}. What is the yearly frequency of overflows without a
    fire?""")
    spill = task.answer(f * a * b * (1 - c), "rate")
    task.worked = rf"""Multiply along the path: the alarm fails, the trip fails, and there is no
    ignition. The frequency is ${f} \times {a} \times {b} \times {1 - c} = {spill}$ a year."""
    task.mistake(f * a * b * c, "This is the frequency of fires.")
    task.mistake(f * a * b, "This includes the overflows that ignite.")
    task.mistake(spill / f, "Multiply by the frequency of the initiating event.")
    return task.checked_by(lambda: f * rl.parallel(alarm, trip, ~fire).unavailability())


def support_system(draw: Draw) -> Short:
    """A branch with a shared support system"""
    s, a, b = draw(0.005, 0.02, 2), draw(0.03, 0.08, 2), draw(0.01, 0.03, 2)
    first, both = s + (1 - s) * a, s + (1 - s) * a * b
    power, *own = _events(s, a, b)
    alarm, trip = (rl.series(power, event) for event in own)
    task = Draft(f"""An alarm and a trip both fail if their power supply fails, which has
    probability $s = {s}$. With power, they fail independently, with probabilities $a = {a}$ and
    $b = {b}$. What is the probability that the trip fails, given that the alarm has failed?""")
    p = task.answer(both / first, "probability")
    task.worked = f"""Both fail with probability $s + (1 - s)ab = {both}$. The alarm fails with
    probability $s + (1 - s)a = {first}$. The ratio is {p}."""
    task.mistake(s + (1 - s) * b, "The alarm's failure makes a loss of power more likely.")
    task.mistake(both, "This is the probability that both fail. Divide it by that of the alarm.")
    return task.checked_by(
        lambda: rl.parallel(alarm, trip).unavailability() / alarm.unavailability()
    )


def second_check(draw: Draw) -> Short:
    """Two people whose errors are dependent"""
    n, p, d = 50 * draw.whole(3, 12), draw(0.01, 0.04, 2), draw.whole(1, 4) / 20
    first, repeats, own = _events(p, d, p)
    task = Draft(f"""An operator makes {n} entries a year, and a colleague checks each one. Working
    alone, each person has the error probability $p = {p}$. Their dependence is $d = {d}$. On
    average, how many wrong entries pass the check in a year?""")
    wrong = task.answer(n * p * (d + (1 - d) * p))
    task.worked = rf"""After a first error, the second has the probability
    $d + (1 - d)p = {d + (1 - d) * p}$. The frequency is
    ${n} \times {p} \times {d + (1 - d) * p} = {wrong}$ a year."""
    task.mistake(n * p**2, "This assumes that the two people are independent.")
    task.mistake(n * p * d, "The colleague can also make an independent error.")
    return task.checked_by(lambda: n * rl.parallel(first, rl.series(repeats, own)).unavailability())


def loss_of_life(draw: Draw) -> Short:
    """The potential loss of life"""
    f, one, three, ten = (
        draw(2e-4, 9e-4, 2),
        draw.whole(20, 30),
        draw.whole(8, 15),
        draw.whole(2, 6),
    )
    deaths = (one + 3 * three + 10 * ten) / 100
    task = Draft(f"""A depot has {f} fires a year. A fire kills exactly one person with probability
    {one / 100}, three with probability {three / 100}, and ten with probability {ten / 100}.
    Otherwise it kills nobody. What is the potential loss of life, in deaths a year?""")
    pll = task.answer(f * deaths)
    task.worked = rf"""One fire causes ${one / 100} + 3 \times {three / 100} + 10 \times {ten / 100}
    = {deaths}$ deaths on average. Multiplying by the frequency gives {pll} a year."""
    task.mistake(
        f * (one + three + ten) / 100, "This is the frequency of fatal fires. Count the deaths."
    )
    return task.checked_by(
        lambda: sum(
            f * np.sum(np.repeat([1, 3, 10], [one, three, ten]) > n) / 100 for n in range(10)
        )
    )


def tolerable_frequency(draw: Draw) -> Short:
    """A limit from the F–N curve"""
    one, three, ten = draw.whole(10, 20) / 1000, draw.whole(12, 20) / 1000, draw.whole(2, 4) / 1000
    chances = {1: one, 3: three, 10: ten}
    limits = [1e-5 / (one + three + ten), 1e-5 / 3 / (three + ten), 1e-6 / ten]
    largest = max(n * sum(p for size, p in chances.items() if size >= n) for n in range(1, 11))
    task = Draft(f"""An overflow kills exactly one person with probability {one}, three with
    probability {three}, and ten with probability {ten}. Otherwise it kills nobody. The rule is that
    $F(N)$ must not exceed $10^{{-5}}/N$ a year, for any $N$. How many overflows a year does it
    allow?""")
    limit = task.answer(min(limits), "rate")
    task.worked = f"""The probabilities of at least 1, 3 and 10 deaths are {one + three + ten},
    {three + ten} and {ten}. Divide $10^{{-5}}/N$ by each, to get {limits[0]}, {limits[1]} and
    {limits[2]}. The smallest is the limit: {limit} a year."""
    task.mistake(
        1e-5 / 3 / three, "$F(N)$ counts accidents with $N$ or more deaths, not exactly $N$."
    )
    task.mistake(limits[2], "This meets the rule for ten deaths, but not for three.")
    return task.checked_by(lambda: brentq(lambda f: f * largest - 1e-5, 0, 1))


def required_pfd(draw: Draw) -> Short:
    """The PFD that LOPA requires"""
    quantity, gauge, tolerable = draw(0.1, 0.4, 2), draw(0.02, 0.08, 2), draw.whole(1, 5) / 1e4
    demands = 0.1 * quantity + gauge

    def overflows(pfd: float) -> float:
        return quantity * rl.parallel(*_events(0.1, pfd)).unavailability() + gauge * pfd

    task = Draft(f"""A wrong quantity is ordered {quantity} times a year, and a gauge sticks {gauge}
    times a year. Each causes an overflow unless an alarm or an independent trip stops it. The alarm
    has a PFD of 0.1, and uses this gauge. The tolerable frequency of overflows is {tolerable} a
    year. By LOPA, what is the largest allowed PFD of the trip?""")
    pfd = task.answer(tolerable / demands, "probability")
    task.worked = rf"""The alarm does not count against a stuck gauge. So the trip has
    ${quantity} \times 0.1 + {gauge} = {demands}$ demands a year. Its PFD may be
    ${tolerable}/{demands} = {pfd}$."""
    task.mistake(tolerable / (0.1 * (quantity + gauge)), "A stuck gauge disables the alarm.")
    task.mistake(tolerable / (quantity + gauge), "The alarm does count against a wrong quantity.")
    return task.checked_by(lambda: brentq(lambda p: overflows(p) - tolerable, 1e-6, 0.5))


def cheapest_allocation(draw: Draw) -> Short:
    """The cheapest allocation"""
    target, a, b = draw.whole(2, 6) / 1000, draw(0.003, 0.008, 2), draw(0.01, 0.02, 2)
    cheap, costly = 100 * draw.whole(2, 6), 500 * draw.whole(3, 8)
    switch, valve = sqrt(cheap * a), sqrt(costly * b)

    def cost(share: float) -> float:
        return cheap * a / (2 * target * (1 - share)) + costly * b / (2 * target * share)

    task = Draft(f"""The PFDs of a switch and a valve must add up to {target}. The switch has {a}
    hidden failures a year, and its proof test costs £{cheap}. The valve has {b}, and its test costs
    £{costly}. What PFD does the valve get when the yearly cost of tests is lowest?""")
    pfd = task.answer(target * valve / (switch + valve), "probability")
    task.worked = rf"""The shares are proportional to $\sqrt{{c_i\lambda_i}}$, which is {switch} for
    the switch and {valve} for the valve. So the valve gets
    ${target} \times {valve}/{switch + valve} = {pfd}$."""
    task.mistake(
        target * b / (a + b), "Shares in proportion to the failure rates ignore the costs."
    )
    task.mistake(target * valve**2 / (switch**2 + valve**2), "You left out the square roots.")
    return task.checked_by(
        lambda: target * minimize_scalar(cost, bounds=(0.01, 0.99), method="bounded").x
    )
