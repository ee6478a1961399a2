"""Standby systems, load sharing and dependence"""

from math import exp

from scipy import stats

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw

ONE_TECHNICIAN = "There is one technician, and all times are exponential."


def _cold_pair(draw: Draw) -> tuple[float, float, str]:
    mttf, mttr = draw(100, 300, 2), draw(10, 30, 2)
    words = f"""One pump runs, and an identical pump is in cold standby. A pump has an MTTF of
        {mttf} hours and an MTTR of {mttr} hours. {ONE_TECHNICIAN}"""
    return mttf, mttr, words


def _chain(a: float, b: float, mu: float, direct: float = 0) -> rl.MarkovModel:
    """Return the chain of a pair, in which `direct` is the rate from state 0 to state 2."""
    generator = [[-a - direct, a, direct], [mu, -mu - b, b], [0, mu, -mu]]
    return rl.MarkovModel(generator, up=[0, 1])


def cold_unavailability(draw: Draw) -> Short:
    """The unavailability of a cold standby pair"""
    mttf, mttr, pair = _cold_pair(draw)
    q = mttr / mttf
    task = Draft(f"""{pair} The switch-over always succeeds. Find the exact steady-state
    unavailability.""")
    u = task.answer(q**2 / (1 + q + q**2), "probability")
    task.worked = f"""Here $q = {mttr}/{mttf} = {q}$. The probabilities of 0, 1 and 2 failed pumps
    are in the ratio $1 : q : q^2$. So $U = q^2/(1 + q + q^2) = {u}$."""
    task.mistake(q**2, "This is the approximation $q^2$. Make the probabilities add up to 1.")
    task.mistake((q / (1 + q)) ** 2, "This is for two independent pumps that both run.")
    return task.checked_by(lambda: rl.standby(mttf=mttf, mttr=mttr).unavailability())


def time_to_first_outage(draw: Draw) -> Short:
    """The mean time to the first outage"""
    mttf, mttr, pair = _cold_pair(draw)
    task = Draft(f"""{pair} Both pumps are good now, and the switch-over always succeeds. Find the
    mean time until both are down together, in hours.""")
    mean = task.answer(2 * mttf + mttf**2 / mttr, "time")
    task.worked = rf"""First-step analysis gives $(2\lambda + \mu)/\lambda^2$. In terms of the
    means, this is $2 \times {mttf} + {mttf}^2/{mttr} = {mean}$ hours."""
    task.mistake(2 * mttf, "A failed pump is repaired while the other one runs.")
    task.mistake(mean - mttf, "This is the time from state 1. Add the first life.")
    return task.checked_by(lambda: rl.standby(mttf=mttf, mttr=mttr).mttf())


def which_ends_first(draw: Draw) -> Short:
    """Which event comes first?"""
    mttf, mttr = draw(60, 200, 2), draw(12, 40, 2)
    task = Draft(f"""A pump's life and its spare's repair are independent and exponential, with
    means of {mttf} and {mttr} hours. Both start now. What is the probability that the life ends
    first?""")
    p = task.answer(mttr / (mttf + mttr), "probability")
    task.worked = rf"""Divide the failure rate by the sum of the failure rate and the repair rate:
    $\lambda/(\lambda + \mu) = {1 / mttf}/{1 / mttf + 1 / mttr} = {p}$."""
    task.mistake(mttr / mttf, "Divide by the sum of both rates.")
    task.mistake(1 - exp(-mttr / mttf), "This is for a repair that always takes the same time.")
    return task.checked_by(lambda: stats.expon(scale=mttr).expect(stats.expon(scale=mttf).cdf))


def warm_spare(draw: Draw) -> Short:
    """A warm spare"""
    rate, waiting, mu = draw(0.004, 0.009, 2), draw(0.001, 0.003, 2), draw(0.04, 0.1, 2)
    a = rate + waiting
    task = Draft(f"""A running fan fails at the rate {rate} per hour. Its spare fails at the rate
    {waiting} while it waits, and this is noticed at once. The repair rate is {mu}. {ONE_TECHNICIAN}
    Both fans are good now. Find the mean time until both are down, in hours.""")
    mean = task.answer((a + rate + mu) / (a * rate), "time")
    task.worked = rf"""In state 0 either fan can fail, so $a = {rate} + {waiting} = {a}$. In state 1
    only one can, so $b = {rate}$. The mean time is $(a + b + \mu)/(ab) = {mean}$ hours."""
    task.mistake((2 * rate + mu) / rate**2, "This is for a cold spare.")
    task.mistake((2 * a + mu) / a**2, "In state 1 there is no waiting spare that can fail.")
    return task.checked_by(lambda: _chain(a, rate, mu).mttf())


def failing_switch(draw: Draw) -> Short:
    """A switch that can fail"""
    (mttf, mttr, pair), c = _cold_pair(draw), draw(0.03, 0.12, 2)
    q = mttr / mttf
    weight = q**2 + c * q
    task = Draft(f"""{pair} When the spare has been waiting, the switch-over fails with probability
    {c}, and the spare then needs a repair too. A pump that has just been repaired always starts.
    Find the exact steady-state unavailability.""")
    u = task.answer(weight / (1 + q + weight), "probability")
    task.worked = rf"""With $q = {q}$, the balance equations give $\pi_1 = q\pi_0$ and
    $\pi_2 = (q^2 + cq)\pi_0 = {weight}\,\pi_0$. So $U = {weight}/(1 + {q} + {weight}) = {u}$."""
    task.mistake(q**2 / (1 + q + q**2), "This is for a perfect switch.")
    task.mistake(weight, r"This is $\pi_2/\pi_0$. Make the probabilities add up to 1.")
    return task.checked_by(lambda: _chain((1 - c) * q, q, mu=1, direct=c * q).unavailability())


def load_sharing(draw: Draw) -> Short:
    """Load sharing"""
    half, full, mu = draw(0.0005, 0.0012, 2), draw(0.003, 0.006, 2), draw(0.02, 0.06, 1)
    a, b = 2 * half, full
    task = Draft(f"""Two generators share a load, and each then fails at the rate {half} per hour.
    If one is down, the other fails at the rate {full}. The repair rate is {mu}. {ONE_TECHNICIAN}
    Find the exact steady-state probability that both are down.""")
    u = task.answer(a * b / (mu**2 + a * mu + a * b), "probability")
    task.worked = rf"""In state 0 either generator can fail, so $a = 2 \times {half} = {a}$. In
    state 1 the rate is $b = {b}$. The balance equations give $U = ab/(\mu^2 + a\mu + ab) = {u}$."""
    task.mistake(a * b / (2 * mu**2 + a * mu + a * b), "In state 0, either generator can fail.")
    task.mistake(a * half / (mu**2 + a * mu + a * half), "In state 1, use the full-load rate.")
    return task.checked_by(lambda: _chain(a, b, mu).unavailability())


def dependent_times(draw: Draw) -> Short:
    """Dependent life and repair"""
    theta, d, t = draw(0.3, 0.9, 1), draw.whole(6, 10), draw.whole(15, 40)
    factor, pair = 1 + theta * d / 4, rl.GumbelPair(mttf=100, mttr=4, theta=theta)
    task = Draft(rf"""A life and a repair have Gumbel's bivariate exponential distribution, with
    $\theta = {theta}$ and means of 100 and 4 hours. You know only that the repair takes more than
    {d} hours. What is the probability that the life is longer than {t} hours?""")
    p = task.answer(exp(-factor * t / 100), "probability")
    task.worked = rf"""The failure rate is multiplied by $1 + \theta\mu d = 1 + {theta} \times {d}/4
    = {factor}$. So the probability is $e^{{-{factor} \times {t}/100}} = {p}$."""
    task.mistake(exp(-t / 100), "This is for independent times.")
    task.mistake(p * exp(-d / 4), "Divide this joint probability by that of the long repair.")
    return task.checked_by(lambda: pair.sf(t, d) / pair.sf(0, d))


def outages_from_cycles(draw: Draw) -> Short:
    """Cycles between switch-overs"""
    life, p = draw(100, 400, 2), draw(0.04, 0.15, 2)
    task = Draft(f"""In a cold standby pair, each switch-over is a regeneration point. A life lasts
    {life} hours on average. The repair that starts with it overruns with probability {p}. Both
    units are good now. Find the mean time to the first outage, in hours.""")
    mean = task.answer(life * (1 + 1 / p), "time")
    task.worked = f"""One life passes before the first switch-over. From then on, the mean number of
    lives until an outage is $1/p$. So the mean time is ${life}(1 + 1/{p}) = {mean}$ hours."""
    task.mistake(life / p, "Add the first life, during which there is no repair.")
    return task.checked_by(lambda: rl.standby(mttf=life, mttr=life * p / (1 - p)).mttf())
