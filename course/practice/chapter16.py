"""Preventive replacement and spare parts"""

from math import exp, factorial

from scipy import stats
from scipy.integrate import quad

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def renewal_equation(draw: Draw) -> Short:
    """The renewal equation, step by step"""
    p = draw.whole(15, 75) / 100
    second = 1 + p * p
    lives = [(1, p), (2, 1 - p)]
    histories = [(a, b, c, x * y * z) for a, x in lives for b, y in lives for c, z in lives]
    task = Draft(f"""A part lasts exactly one year with probability {p}, and otherwise exactly two
    years. A socket starts with a new part, and gets another at each failure. Find $M(3)$, the mean
    number of failures up to and including the time of three years.""")
    third = task.answer(1 + p * second + (1 - p) * p)
    task.worked = rf"""First, $M(1) = {p}$. Then $M(2) = 1 + {p}\,M(1) = {second}$. Finally
    $M(3) = 1 + {p}\,M(2) + {1 - p}\,M(1) = {third}$."""
    task.mistake(3 / (2 - p), "Dividing the time by the MTTF ignores that the first part is new.")
    task.mistake(1 + p * second, "You left out the case in which the first part lasts two years.")
    return task.checked_by(
        lambda: sum(w * (1 + (a + b <= 3) + (a + b + c <= 3)) for a, b, c, w in histories)
    )


def inspection_paradox(draw: Draw) -> Short:
    """The remaining life at a random visit"""
    mttf, sigma = draw.whole(50, 90), draw.whole(20, 40)
    task = Draft(f"""Belts have an MTTF of {mttf} days and a standard deviation of {sigma} days.
    Each is replaced when it fails. You visit a machine at a random time, long after it started.
    What is the mean remaining life of the belt that you find, in days?""")
    left = task.answer((mttf**2 + sigma**2) / (2 * mttf), "time")
    task.worked = f"""The whole life that you find has the mean $({mttf}^2 + {sigma}^2)/{mttf} =
    {2 * left}$ days. On average half of it remains, which is {left} days."""
    task.mistake(mttf / 2, "A visit is more likely to fall in a long life than in a short one.")
    task.mistake(2 * left, "This is the whole life of the belt that you find.")
    return task.checked_by(
        lambda: stats.gamma((mttf / sigma) ** 2 + 1, scale=sigma**2 / mttf).mean() / 2
    )


def many_renewals(draw: Draw) -> Short:
    """Failures over a long time"""
    mttf, sigma, t = draw.whole(60, 80), draw.whole(30, 40), 10 * draw.whole(30, 45)
    avoided = (1 - (sigma / mttf) ** 2) / 2
    shape = (mttf / sigma) ** 2
    task = Draft(f"""Bearings have an MTTF of {mttf} weeks and a standard deviation of {sigma}
    weeks. A socket starts with a new bearing and runs to failure. Use the straight line that the
    renewal function approaches to find the mean number of failures in {t} weeks.""")
    count = task.answer(t / mttf - avoided)
    task.worked = f"""Starting with a new bearing avoids $(1 - {sigma}^2/{mttf}^2)/2 = {avoided}$
    failures. So $M({t})$ is about ${t}/{mttf} - {avoided} = {count}$."""
    task.mistake(t / mttf, "Subtract the failures that are avoided by starting with a new bearing.")
    task.mistake(t / mttf + avoided, "Subtract the correction. You added it.")
    return task.checked_by(lambda: rl.renewal_function(stats.gamma(shape, scale=mttf / shape), t))


def age_replacement(draw: Draw) -> Short:
    """The cost rate of age replacement"""
    last, age = draw.whole(20, 30), draw.whole(8, 14)
    planned, failure = 10 * draw.whole(10, 20), 100 * draw.whole(8, 15)
    f = age / last
    cost, length = planned * (1 - f) + failure * f, age * (1 - f / 2)
    costs = {"planned_cost": planned, "failure_cost": failure}
    task = Draft(f"""A filter has the reliability $R(t) = 1 - t/{last}$, for ages up to {last}
    weeks. It is replaced at the age of {age} weeks for £{planned}, or at an earlier failure for a
    total of £{failure}. What is the cost rate, in pounds a week?""")
    rate = task.answer(cost / length)
    task.worked = rf"""Here $F({age}) = {f}$, so a cycle costs
    ${planned} \times {1 - f} + {failure} \times {f} = {cost}$ on average. Its mean length is the
    area under $R$ up to {age} weeks, which is {length}. The ratio is {rate}."""
    task.mistake(cost / age, "A failure ends a cycle early. Divide by the mean length of a cycle.")
    task.mistake(
        (planned + failure * f) / length, "A cycle that ends in a failure has no planned cost."
    )
    return task.checked_by(
        lambda: rl.replacement(stats.uniform(0, last), **costs, policy="age").cost(age)
    )


def block_replacement(draw: Draw) -> Short:
    """The cost rate of block replacement"""
    stage, a = draw.whole(10, 16), draw.whole(10, 20)
    planned, failure = 10 * draw.whole(5, 12), 100 * draw.whole(8, 15)
    count = a / (2 * stage) - (1 - exp(-2 * a / stage)) / 4
    costs = {"planned_cost": planned, "failure_cost": failure}
    task = Draft(f"""A seal is replaced every {a} weeks for £{planned}, whatever its age. It is also
    replaced at each failure, for £{failure}. The renewal function at {a} weeks is {count}. What is
    the cost rate, in pounds a week?""")
    rate = task.answer((planned + failure * count) / a)
    task.worked = rf"""Every cycle lasts {a} weeks and has one planned replacement. So
    $C = ({planned} + {failure} \times {count})/{a} = {rate}$."""
    task.mistake(
        rate - planned * count / a, "The planned replacement is made even after a failure."
    )
    task.mistake(rate * a, "This is the cost of a cycle. Divide it by the cycle's length.")
    return task.checked_by(
        lambda: rl.replacement(stats.gamma(2, scale=stage), **costs, policy="block").cost(a)
    )


def cost_at_the_best_age(draw: Draw) -> Short:
    """The cost rate at the best age"""
    scale, age, extra = draw.whole(70, 95), draw.whole(30, 45), 100 * draw.whole(6, 12)
    h = 2 * age / scale**2

    def by_minimising() -> float:
        life = rl.weibull(shape=2, scale=scale)
        planned = extra * (h * quad(life.sf, 0, age)[0] - life.cdf(age))  # makes this age the best
        return rl.replacement(life, planned_cost=planned, failure_cost=planned + extra).cost_rate

    task = Draft(f"""A bearing has a Weibull life with shape 2 and scale {scale} weeks. A failure
    costs £{extra} more than a planned replacement. The best age for replacement is {age} weeks.
    What is the cost rate at this age, in pounds a week? No integral is needed.""")
    rate = task.answer(extra * h)
    task.worked = rf"""At the best age, $C(a) = (c_f - c_p)\,h(a)$. The hazard is
    $2 \times {age}/{scale}^2 = {h}$ a week. So $C = {extra} \times {h} = {rate}$."""
    task.mistake(rate * exp(-((age / scale) ** 2)), "Use the hazard, and not the density.")
    return task.checked_by(by_minimising)


def down_time_as_cost(draw: Draw) -> Short:
    """Unavailability under age replacement"""
    f, up = draw(0.1, 0.3, 2), 10 * draw.whole(20, 40)
    planned, failure = draw.whole(3, 6), draw.whole(24, 48)
    down = planned * (1 - f) + failure * f
    rates = {("up", "stop"): (1 - f) / up, ("stop", "up"): 1 / planned}
    rates |= {("up", "failed"): f / up, ("failed", "up"): 1 / failure}
    task = Draft(f"""Under age replacement, a tool runs for {up} hours on average. A fraction {f} of
    the tools fail, which stops the machine for {failure} hours. The others get a planned
    replacement, which takes {planned} hours. What is the machine's long-run unavailability?""")
    u = task.answer(down / (up + down), "probability")
    task.worked = rf"""A cycle has ${1 - f} \times {planned} + {f} \times {failure} = {down}$ hours
    down on average. So $U = {down}/({up} + {down}) = {u}$."""
    task.mistake(down / up, "Divide by the whole cycle, which includes the down time.")
    task.mistake(failure * f / (up + failure * f), "Planned replacements also stop the machine.")
    return task.checked_by(
        lambda: rl.MarkovModel.from_transitions(rates, up=["up"]).unavailability()
    )


def stock_of_spares(draw: Draw) -> Short:
    """A stock of spares"""
    units, mttf = draw.whole(8, 24), draw.whole(7, 14)
    mean = units / mttf
    terms = [exp(-mean) * mean**n / factorial(n) for n in range(12)]
    stock = next(n for n in range(12) if sum(terms[: n + 1]) >= 0.95)
    if min(sum(terms[: stock + 1]) - 0.95, 0.95 - sum(terms[:stock])) < 0.002:
        return stock_of_spares(draw)  # rounding by hand could change the answer
    task = Draft(f"""Each of {units} sockets holds a fuse with an exponential life of mean {mttf}
    years. Failed fuses are replaced at once. What is the smallest stock of spares that is enough
    for one year with a probability of at least 0.95?""")
    task.answer(stock, "count")
    task.worked = f"""The demand is Poisson, with the mean ${units}/{mttf} = {mean}$. The
    probabilities of 0 to {stock} failures are {listed(terms[: stock + 1])}. Their sum is
    {sum(terms[:stock])} without the last one, and {sum(terms[: stock + 1])} with it. So the stock
    is {stock}."""
    task.mistake(
        round(mean), "This is about the mean demand. The stock must also cover a bad year."
    )
    task.mistake(stock - 1, "This stock is enough with a probability below 0.95.")
    return task.checked_by(lambda: stats.poisson.ppf(0.95, mean))
