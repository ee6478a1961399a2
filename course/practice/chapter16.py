"""Preventive replacement and spare parts"""

from math import exp, factorial
from typing import Any

from scipy import stats
from scipy.integrate import quad

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def _gamma(mean: float, sigma: float) -> Any:
    return stats.gamma((mean / sigma) ** 2, scale=sigma**2 / mean)


def _plan(life: Any, planned: float, failure: float, policy: str = "age") -> rl.Replacement:
    return rl.replacement(life, planned_cost=planned, failure_cost=failure, policy=policy)


def _best_at(age: float, life: Any, extra: float) -> rl.Replacement:
    """Return the library's best plan, for the planned cost that makes this age the best."""
    planned = extra * (rl.hazard(life, age) * quad(life.sf, 0, age)[0] - life.cdf(age))
    return _plan(life, planned, planned + extra)


def _machine(up: float, f: float, planned: float, failure: float) -> rl.MarkovModel:
    rates = {("up", "stop"): (1 - f) / up, ("stop", "up"): 1 / planned}
    rates |= {("up", "failed"): f / up, ("failed", "up"): 1 / failure}
    return rl.MarkovModel.from_transitions(rates, up=["up"])


def renewal_equation(draw: Draw) -> Short:
    """The renewal equation, step by step"""
    p = draw.whole(15, 75) / 100
    second = 1 + p * p
    task = Draft(f"""A part lasts exactly one year with probability {p}, and otherwise exactly two
    years. A socket starts with a new part, and gets another at each failure. Find $M(3)$, the mean
    number of failures up to and including the time of three years.""")
    third = task.answer(1 + p * second + (1 - p) * p)
    task.worked = rf"""First, $M(1) = {p}$. Then $M(2) = 1 + {p}\,M(1) = {second}$. Finally
    $M(3) = 1 + {p}\,M(2) + {1 - p}\,M(1) = {third}$."""
    task.mistake(3 / (2 - p), "Dividing the time by the MTTF ignores that the first part is new.")
    task.mistake(1 + p * second, "You left out the case in which the first part lasts two years.")
    # Failure n comes by year 3 if at most 3 - n of the first n lives are long.
    return task.checked_by(lambda: sum(stats.binom.cdf(3 - n, n, 1 - p) for n in (1, 2, 3)))


def inspection_paradox(draw: Draw) -> Short:
    """The remaining life at a random visit"""
    mttf, sigma = draw.whole(50, 90), draw.whole(20, 40)
    task = Draft(f"""Belts have an MTTF of {mttf} days and a standard deviation of {sigma} days.
    Each is replaced when it fails. You visit a machine at a random time, long after it started.
    What is the mean remaining life of the belt that you find, in days?""")
    left = task.answer((mttf**2 + sigma**2) / (2 * mttf), "time")
    task.worked = f"""The whole life that you find has the mean
    $({mttf}^2 + {sigma}^2)/{mttf} = {2 * left}$ days. On average half of it remains: {left}
    days."""
    task.mistake(mttf / 2, "A visit is more likely to fall in a long life than in a short one.")
    task.mistake(2 * left, "This is the whole life of the belt that you find.")
    # Over a life of length x, the remaining life has the integral x * x / 2.
    return task.checked_by(lambda: _gamma(mttf, sigma).expect(lambda x: x * x / 2) / mttf)


def many_renewals(draw: Draw) -> Short:
    """Failures over a long time"""
    mttf, sigma, t = draw.whole(60, 80), draw.whole(30, 40), 10 * draw.whole(30, 45)
    avoided = (1 - (sigma / mttf) ** 2) / 2
    task = Draft(f"""Bearings have an MTTF of {mttf} weeks and a standard deviation of {sigma}
    weeks. A socket starts with a new bearing and runs to failure. Use the straight line that the
    renewal function approaches to find the mean number of failures in {t} weeks.""")
    count = task.answer(t / mttf - avoided)
    task.worked = f"""Starting with a new bearing avoids $(1 - {sigma}^2/{mttf}^2)/2 = {avoided}$
    failures. So $M({t})$ is about ${t}/{mttf} - {avoided} = {count}$."""
    task.mistake(t / mttf, "Subtract the failures that are avoided by starting with a new bearing.")
    task.mistake(t / mttf + avoided, "Subtract the correction. You added it.")
    return task.checked_by(lambda: rl.renewal_function(_gamma(mttf, sigma), t))


def age_replacement(draw: Draw) -> Short:
    """The cost rate of age replacement"""
    f, age = draw.whole(2, 6) / 10, draw.whole(8, 14)
    planned, failure = 10 * draw.whole(10, 20), 100 * draw.whole(8, 15)
    cost, length = planned * (1 - f) + failure * f, age * (1 - f / 2)
    task = Draft(f"""A filter is replaced for £{planned} at the age of {age} weeks, or for a total
    of £{failure} if it fails earlier. Its reliability falls along a straight line from $R(0) = 1$
    to $R({age}) = {1 - f}$. What is the cost rate, in pounds a week?""")
    rate = task.answer(cost / length)
    task.worked = rf"""A cycle has the mean cost
    ${planned} \times {1 - f} + {failure} \times {f} = {cost}$. Its mean length is the area under
    $R$, which is ${age} \times (1 + {1 - f})/2 = {length}$ weeks. The ratio is {rate}."""
    task.mistake(cost / age, "A failure ends a cycle early. Divide by the mean length of a cycle.")
    task.mistake((cost + planned * f) / length, "A cycle with a failure has no planned cost.")
    return task.checked_by(lambda: _plan(stats.uniform(0, age / f), planned, failure).cost(age))


def block_replacement(draw: Draw) -> Short:
    """The cost rate of block replacement"""
    stage, a = draw.whole(10, 16), draw.whole(10, 20)
    planned, failure = 10 * draw.whole(5, 12), 100 * draw.whole(8, 15)
    count = a / (2 * stage) - (1 - exp(-2 * a / stage)) / 4  # for a life of two stages
    task = Draft(f"""A seal is replaced every {a} weeks for £{planned}, whatever its age. It is also
    replaced at each failure, for £{failure}. The renewal function at {a} weeks is {count}. What is
    the cost rate, in pounds a week?""")
    rate = task.answer((planned + failure * count) / a)
    task.worked = rf"""Every cycle lasts {a} weeks and has one planned replacement. So
    $C = ({planned} + {failure} \times {count})/{a} = {rate}$."""
    task.mistake(rate - planned * count / a, "A failure does not cancel the planned replacement.")
    task.mistake(rate * a, "This is the cost of a cycle. Divide it by the cycle's length.")
    life = stats.gamma(2, scale=stage)
    return task.checked_by(lambda: _plan(life, planned, failure, "block").cost(a))


def cost_at_the_best_age(draw: Draw) -> Short:
    """The cost rate at the best age"""
    scale, age, extra = draw.whole(70, 95), draw.whole(30, 45), 100 * draw.whole(6, 12)
    h = 2 * age / scale**2
    task = Draft(f"""A bearing has a Weibull life with shape 2 and scale {scale} weeks. A failure
    costs £{extra} more than a planned replacement. The best age for replacement is {age} weeks.
    What is the cost rate at this age, in pounds a week? No integral is needed.""")
    rate = task.answer(extra * h)
    task.worked = rf"""At the best age, $C(a) = (c_f - c_p)\,h(a)$. The hazard is
    $2 \times {age}/{scale}^2 = {h}$ a week. So $C = {extra} \times {h} = {rate}$."""
    task.mistake(rate * exp(-((age / scale) ** 2)), "Use the hazard, and not the density.")
    return task.checked_by(lambda: _best_at(age, rl.weibull(shape=2, scale=scale), extra).cost_rate)


def down_time_as_cost(draw: Draw) -> Short:
    """Unavailability under age replacement"""
    f, up = draw(0.1, 0.3, 2), 10 * draw.whole(20, 40)
    planned, failure = draw.whole(3, 6), draw.whole(24, 48)
    down = planned * (1 - f) + failure * f
    task = Draft(f"""Under age replacement, a tool runs for {up} hours on average. A fraction {f} of
    the tools fail, which stops the machine for {failure} hours. The others get a planned
    replacement, which takes {planned} hours. What is the machine's long-run unavailability?""")
    u = task.answer(down / (up + down), "probability")
    task.worked = rf"""A cycle has ${1 - f} \times {planned} + {f} \times {failure} = {down}$ hours
    down on average. So $U = {down}/({up} + {down}) = {u}$."""
    task.mistake(down / up, "Divide by the whole cycle, which includes the down time.")
    task.mistake(failure * f / (up + failure * f), "Planned replacements also stop the machine.")
    return task.checked_by(lambda: _machine(up, f, planned, failure).unavailability())


def stock_of_spares(draw: Draw) -> Short:
    """A stock of spares"""
    units, mttf, stock = draw.whole(8, 24), draw.whole(7, 14), draw.whole(2, 3)
    mean = units / mttf
    terms = [exp(-mean) * mean**n / factorial(n) for n in range(stock + 1)]
    task = Draft(f"""Each of {units} sockets holds a fuse with an exponential life of mean {mttf}
    years. Failed fuses are replaced at once. What is the probability that a stock of {stock} spares
    is enough for one year?""")
    p = task.answer(sum(terms), "probability")
    task.worked = f"""The demand is Poisson, with the mean ${units}/{mttf} = {mean}$. The
    probabilities of 0 to {stock} failures are {listed(terms)}. Their sum is {p}."""
    task.mistake(p - terms[-1], "The stock is also enough if the last spare is used.")
    task.mistake(terms[-1], "The stock is also enough if there are fewer failures.")
    return task.checked_by(lambda: stats.gamma.sf(1, stock + 1, scale=mttf / units))
