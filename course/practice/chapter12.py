"""Reliability block diagrams"""

from math import comb
from typing import Any

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw


def _parts(*chances: float) -> list[rl.Component]:
    return [rl.Component(str(i), probability=u) for i, u in enumerate(chances)]


def _units(count: int, mttf: float, mttr: float | None = None) -> list[rl.Component]:
    return [rl.Component(str(i), mttf=mttf, mttr=mttr) for i in range(count)]


def _pair_in_series(u: float, v: float) -> Any:
    first, second, single = _parts(u, u, v)
    return rl.series(rl.parallel(first, second), single)


def _bridge(u: float, v: float) -> Any:
    a, b, cross, c, d = _parts(u, u, v, u, u)
    paths = [(a, c), (b, d), (a, cross, d), (b, cross, c)]
    return rl.parallel(*(rl.series(*path) for path in paths))


def _pumps(mttf: float, mttr: float, crews: int) -> rl.MarkovModel:
    return rl.parallel(*_units(2, mttf, mttr)).markov(crews=crews)


def series_and_parallel(draw: Draw) -> Short:
    """A pair in series with one component"""
    u, v = draw(0.08, 0.2, 2), draw(0.01, 0.05, 2)
    task = Draft(f"""A system needs its controller and at least one of its two fans. Each fan has
    the unavailability {u}, and the controller has {v}. All three are independent. What is the
    system's unavailability?""")
    down = task.answer(1 - (1 - u**2) * (1 - v), "probability")
    task.worked = f"""Both fans are down with probability ${u}^2 = {u**2}$. In series,
    availabilities multiply, so $U = 1 - (1 - {u**2})(1 - {v}) = {down}$."""
    task.mistake(1 - (1 - u) ** 2 * (1 - v), "You put the fans in series, but one fan is enough.")
    task.mistake(u**2 * v, "You put the controller in parallel, but it is always needed.")
    return task.checked_by(lambda: _pair_in_series(u, v).unavailability())


def k_out_of_n(draw: Draw) -> Short:
    """A system with one spare pump"""
    n, u = draw.whole(3, 5), draw(0.04, 0.15, 2)
    none, one = (1 - u) ** n, n * u * (1 - u) ** (n - 1)
    task = Draft(f"""A station works if at least {n - 1} of its {n} independent pumps work. Each
    pump has the unavailability $u = {u}$. What is the station's unavailability?""")
    down = task.answer(1 - none - one, "probability")
    task.worked = f"""The station works if no pump or one pump is down. So
    $A = (1 - u)^{n} + {n}u(1 - u)^{n - 1} = {none + one}$, and $U = 1 - A = {down}$."""
    task.mistake(comb(n, 2) * u**2 * (1 - u) ** (n - 2), "Include three or more pumps down.")
    task.mistake(1 - none, "The station still works when one pump is down.")
    return task.checked_by(lambda: rl.k_of_n(n - 1, *_parts(*[u] * n)).unavailability())


def mttf_without_repair(draw: Draw) -> Short:
    """The MTTF of a group without repair"""
    n, mttf = draw.whole(4, 7), 100 * draw.whole(12, 60)
    task = Draft(f"""A lamp works while at least {n - 2} of its {n} diodes work. The diodes have
    independent exponential lives with a mean of {mttf} hours, and are never repaired. All start
    new. What is the lamp's MTTF, in hours?""")
    life = task.answer(mttf * (1 / n + 1 / (n - 1) + 1 / (n - 2)), "time")
    task.worked = f"""While $j$ diodes work, the mean time to the next failure is ${mttf}/j$. The
    third failure stops the lamp, after ${mttf}(1/{n} + 1/{n - 1} + 1/{n - 2}) = {life}$ hours."""
    task.mistake(mttf / n + mttf / (n - 1), "The lamp still works after the second failure.")
    task.mistake(3 * mttf / n, "The total failure rate falls after each failure.")
    return task.checked_by(lambda: rl.k_of_n(n - 2, *_units(n, mttf)).mttf())


def bridge(draw: Draw) -> Short:
    """Pivoting in a bridge network"""
    u, v = draw(0.05, 0.2, 2), draw(0.2, 0.4, 2)
    joined, apart = 1 - (1 - u**2) ** 2, (1 - (1 - u) ** 2) ** 2
    task = Draft(f"""Two parallel pipes each have two sections in series. A cross-connection joins
    their midpoints. Each section is blocked with probability {u}, and the cross-connection with
    probability {v}, all independently. What is the probability that no water gets through?""")
    down = task.answer((1 - v) * joined + v * apart, "probability")
    task.worked = rf"""Pivot on the cross-connection. If it works,
    $U = 1 - (1 - {u}^2)^2 = {joined}$. If not, $U = (1 - {1 - u}^2)^2 = {apart}$. So
    $U = {1 - v} \times {joined} + {v} \times {apart} = {down}$."""
    task.mistake(v * joined + (1 - v) * apart, "You exchanged the weights of the two cases.")
    task.mistake(joined, "This assumes that the cross-connection always works.")
    return task.checked_by(lambda: _bridge(u, v).unavailability())


def birnbaum(draw: Draw) -> Short:
    """The Birnbaum importance"""
    a, b, c = draw(0.02, 0.05, 2), draw(0.06, 0.1, 2), draw(0.12, 0.2, 2)
    task = Draft(f"""A system works if at least two of the independent pumps A, B and C work. Their
    unavailabilities are {a}, {b} and {c}, in that order. Find the Birnbaum importance of A.""")
    critical = task.answer(b * (1 - c) + (1 - b) * c, "probability")
    task.worked = rf"""Pump A is critical when exactly one of the other two is down. The probability
    of this is ${b} \times {1 - c} + {1 - b} \times {c} = {critical}$."""
    task.mistake(b + c - b * c, "If B and C are both down, A is not critical.")
    task.mistake(a * critical, "The Birnbaum importance does not include A's own unavailability.")
    return task.checked_by(lambda: rl.k_of_n(2, *_parts(a, b, c)).importance()["birnbaum"]["0"])


def risk_achievement_worth(draw: Draw) -> Short:
    """The risk achievement worth"""
    u, v = draw(0.03, 0.09, 2), draw(0.002, 0.008, 2)
    usual, without = 1 - (1 - u**2) * (1 - v), 1 - (1 - u) * (1 - v)
    task = Draft(f"""Two pumps in parallel are in series with a valve. Each pump has the
    unavailability {u}, and the valve has {v}. All are independent. Find the risk achievement worth
    of one pump.""")
    worth = task.answer(without / usual)
    task.worked = f"""Normally $U = 1 - (1 - {u}^2)(1 - {v}) = {usual}$. If the pump stays down,
    $U(0_i) = 1 - (1 - {u})(1 - {v}) = {without}$. The ratio $U(0_i)/U$ is {worth}."""
    task.mistake(usual / v, "This is the risk reduction worth, for a pump that never fails.")
    task.mistake(1 / u, "You left out the valve.")
    return task.checked_by(lambda: _pair_in_series(u, v).importance()["raw"]["0"])


def failure_frequency(draw: Draw) -> Short:
    """How often a pair fails"""
    mttf, mttr = draw(400, 900, 2), draw.whole(20, 60)
    cycle = mttf + mttr
    task = Draft(f"""Two independent pumps are in parallel. Each has an MTTF of {mttf} hours and an
    MTTR of {mttr} hours. Find the pair's long-run failure frequency, per hour.""")
    frequency = task.answer(2 * mttr / cycle**2, "rate")
    task.worked = rf"""A pump is critical when the other is down, so $B = {mttr}/{cycle}$. Each of
    the two pumps fails once in {cycle} hours on average. So $\omega = 2B/{cycle} = {frequency}$."""
    task.mistake(frequency / 2, "Either pump can be the last to fail. Add both terms.")
    task.mistake(frequency * cycle / mttf, "A pump fails once in each cycle of MTTF plus MTTR.")
    return task.checked_by(lambda: _pumps(mttf, mttr, crews=2).failure_frequency())


def one_crew(draw: Draw) -> Short:
    """Two pumps that share a crew"""
    mttf, mttr = draw(300, 800, 2), draw.whole(20, 60)
    q = mttr / mttf
    task = Draft(f"""Two pumps run in parallel, and share one repair crew. Lives and repairs are
    exponential, with means of {mttf} and {mttr} hours. Find the pair's long-run unavailability.""")
    down = task.answer(2 * q**2 / (1 + 2 * q + 2 * q**2), "probability")
    task.worked = f"""Here $q = {mttr}/{mttf} = {q}$. The states with no, one and two pumps down
    have the weights $1$, $2q$ and $2q^2$. So $U = 2q^2/(1 + 2q + 2q^2) = {down}$."""
    task.mistake((q / (1 + q)) ** 2, "This is for two crews. With one, a pump may have to wait.")
    task.mistake(2 * q**2, "Divide this weight by the sum of all three weights.")
    return task.checked_by(lambda: _pumps(mttf, mttr, crews=1).unavailability())
