"""The method of stages and Bayesian estimation"""

from collections.abc import Callable
from math import exp, sqrt

import numpy as np
from scipy import special, stats
from scipy.integrate import quad

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def _pair(draw: Draw) -> tuple[float, int, str]:
    mttf, stage = draw(150, 400, 2), draw.whole(12, 30)
    words = f"""A cold standby pair has one technician and a perfect switch. Lives are exponential,
        with a mean of {mttf} hours. A repair has two exponential stages, each with a mean of
        {stage} hours."""
    return mttf, stage, words


def _posterior_mean(
    quantity: Callable[[np.ndarray], np.ndarray],
    a0: float,
    b0: float,
    times: list[float],
    k: int = 1,
) -> float:
    """Return the mean of a function of the rate, by Bayes' rule on a grid. A time has k stages."""
    rate = np.geomspace(1e-6, 10, 2000)
    likelihood = stats.gamma.pdf(np.c_[times], k, scale=1 / rate).prod(axis=0)
    weights = stats.gamma.pdf(rate, a0, scale=1 / b0) * likelihood * rate
    return float(np.average(quantity(rate), weights=weights))


def number_of_stages(draw: Draw) -> Short:
    """Choosing the number of stages"""
    mean, near = draw.whole(20, 60), draw.whole(3, 9)
    sd = float(f"{mean / sqrt(near):.2g}")
    ratio, choices = mean / sd, np.arange(1, 30)
    task = Draft(f"""Recorded repair times have a mean of {mean} hours and a standard deviation of
    {sd} hours. How many equal exponential stages match them? Round to the nearest whole number.""")
    k = task.answer(round(ratio**2), "count")
    task.worked = rf"""With $k$ stages, the standard deviation is the mean divided by $\sqrt k$. So
    $k = ({mean}/{sd})^2 = {ratio**2}$, and the nearest whole number is {k}."""
    task.mistake(round(ratio), "Square the ratio of the mean to the standard deviation.")
    return task.checked_by(
        lambda: choices[np.argmin(abs(stats.gamma.std(choices, scale=mean / choices) - sd))]
    )


def long_repair(draw: Draw) -> Short:
    """A long repair in two stages"""
    mean, t = 2 * draw.whole(8, 20), draw.whole(45, 72)
    x = 2 * t / mean
    task = Draft(f"""A repair has two exponential stages with equal means. The whole repair takes
    {mean} hours on average. What is the probability that it takes more than {t} hours?""")
    p = task.answer((1 + x) * exp(-x), "probability")
    task.worked = rf"""Each stage has the rate $\nu = 2/{mean}$, so $\nu t = {x}$. The probability
    is $(1 + \nu t)\,e^{{-\nu t}} = {p}$."""
    task.mistake(exp(-x / 2), "This is for an exponential repair.")
    task.mistake(
        (1 + x / 2) * exp(-x / 2), "Each stage has half of the mean, and so twice the rate."
    )
    return task.checked_by(lambda: rl.erlang(stages=2, mean=mean).sf(t))


def unavailability(draw: Draw) -> Short:
    """The unavailability with two stages"""
    mttf, stage, pair = _pair(draw)
    r, q = stage / mttf, 2 * stage / mttf
    up, down = (1 + r) ** 2, r**2 * (3 + 2 * r)
    task = Draft(f"{pair} Find the exact steady-state unavailability.")
    u = task.answer(down / (up + down), "probability")
    task.worked = rf"""Here $r = \lambda/\nu = {r}$. The up states have the weight $(1 + r)^2 =
    {up}$, and the down states $r^2(3 + 2r) = {down}$. So $U = {down}/{up + down} = {u}$."""
    task.mistake(q**2 / (1 + q + q**2), "This is for an exponential repair with the same mean.")
    task.mistake(3 * r**2, "This is the approximation $3r^2$, which needs much shorter repairs.")
    return task.checked_by(lambda: rl.standby(mttf=mttf, mttr=2 * stage, stages=2).unavailability())


def length_of_an_outage(draw: Draw) -> Short:
    """The length of an outage"""
    mttf, stage, pair = _pair(draw)
    r = stage / mttf
    first = (1 + r) / (2 + r)
    task = Draft(f"{pair} Find the exact mean length of an outage of the pair, in hours.")
    mdt = task.answer(stage * (1 + first), "time")
    task.worked = rf"""With $r = {r}$, a fraction $(1 + r)/(2 + r) = {first}$ of the outages begin
    in the first stage, and last for two stages. The others last for one. The mean is
    ${stage} \times (1 + {first}) = {mdt}$ hours."""
    task.mistake(2 * stage, "Part of the repair may be done when the outage begins.")
    task.mistake(stage, "An outage that begins in the first stage lasts for two stages.")
    return task.checked_by(lambda: rl.standby(mttf=mttf, mttr=2 * stage, stages=2).mean_down_time())


def failure_during_a_repair(draw: Draw) -> Short:
    """A failure during a repair"""
    mttf, stage, pair = _pair(draw)
    safe = mttf / (mttf + stage)
    task = Draft(f"""{pair} A repair has just begun. What is the exact probability that the running
    unit fails before this repair ends?""")
    p = task.answer(1 - safe**2, "probability")
    task.worked = rf"""Each stage ends before a failure with probability $\nu/(\lambda + \nu) =
    {safe}$. Both stages must do so to avoid an outage. So the answer is $1 - {safe}^2 = {p}$."""
    task.mistake(1 - safe, "The unit can also fail in the second stage.")
    task.mistake(2 * stage / mttf, "This is the approximation for very short repairs.")
    return task.checked_by(
        lambda: quad(lambda d: (1 - exp(-d / mttf)) * d * exp(-d / stage), 0, np.inf)[0] / stage**2
    )


def limit_with_stages(draw: Draw) -> Short:
    """A confidence limit with two stages"""
    n, life, repair = draw.whole(4, 10), draw(300, 700, 2), draw(20, 45, 2)
    one, two = special.fdtri(2 * n, 2 * n, 0.025), special.fdtri(4 * n, 2 * n, 0.025)

    def from_the_library() -> float:
        return 1 / rl.estimate_availability([life] * n, [repair] * n, stages=2).low - 1

    task = Draft(f"""You have {n} exponential lives with a mean of {life} hours, and {n} repairs
    with a mean of {repair} hours. A repair has two equal exponential stages. Find the upper limit
    of the exact 95% interval for $q$, which is MTTR/MTTF. A table gives
    $F_{{0.025}}({2 * n}, {2 * n}) = {one}$ and $F_{{0.025}}({4 * n}, {2 * n}) = {two}$.""")
    high = task.answer(repair / life / two)
    task.worked = rf"""The repairs contain {2 * n} exponential times, so the numerator has {4 * n}
    degrees of freedom. The upper limit is $\hat q/F_{{0.025}} = {repair / life}/{two} = {high}$."""
    task.mistake(repair / life / one, "Each repair has two stages, and so four degrees of freedom.")
    task.mistake(repair / life * two, "Divide by the lower quantile. You multiplied.")
    return task.checked_by(from_the_library)


def posterior_rate(draw: Draw) -> Short:
    """Updating a gamma prior"""
    claim, weight = 100 * draw.whole(8, 15), draw.whole(2, 5)
    lives = [draw(100, 700, 2) for _ in range(4)]
    a, b = weight + 4, weight * claim + sum(lives)
    task = Draft(f"""A maker claims a mean life of {claim} hours. Your gamma prior for the failure
    rate gives this claim the weight of {weight} failures. You then observe exponential lives of
    {listed(lives)} hours. Find the posterior mean of the failure rate, per hour.""")
    rate = task.answer(a / b, "rate")
    task.worked = f"""The prior is like {weight} failures in {weight * claim} hours. Add the 4
    failures and {sum(lives)} hours of the record. The posterior mean is
    $a/b = {a}/{b} = {rate}$."""
    task.mistake(4 / sum(lives), "This uses the record alone.")
    task.mistake(
        a / (claim + sum(lives)), "The prior's hours are its failures multiplied by the mean."
    )
    return task.checked_by(lambda: _posterior_mean(lambda x: x, weight, weight * claim, lives))


def posterior_stage_rate(draw: Draw) -> Short:
    """The posterior of a stage rate"""
    c0, w0 = 2 * draw.whole(1, 3), 10 * draw.whole(4, 9)
    repairs = [draw(20, 70, 2) for _ in range(3)]
    c, w = c0 + 6, w0 + sum(repairs)
    task = Draft(rf"""A repair has two exponential stages, each with the rate $\nu$. The gamma prior
    for $\nu$ is equivalent to {c0} completed stages in {w0} hours. You observe whole repairs of
    {listed(repairs)} hours. Find the posterior mean of $\nu$, per hour.""")
    rate = task.answer(c / w, "rate")
    task.worked = f"""Three repairs add six stages and {sum(repairs)} hours. The posterior mean is
    $c/w = {c}/{w} = {rate}$."""
    task.mistake((c0 + 3) / w, "Each repair adds two stages, and not one.")
    task.mistake(6 / sum(repairs), "This uses the record alone.")
    return task.checked_by(lambda: _posterior_mean(lambda x: x, c0, w0, repairs, k=2))


def posterior_spread(draw: Draw) -> Short:
    """The uncertainty of a posterior"""
    a0, b0, m, mean = draw.whole(2, 4), draw(3, 8, 2), draw.whole(5, 12), draw(0.6, 1.5, 2)
    a, b = a0 + m, b0 + m * mean
    task = Draft(f"""The gamma prior for a failure rate is equivalent to {a0} failures in {b0}
    years. You then observe {m} exponential lives, with a mean of {mean} years. Find the posterior
    standard deviation of the rate, per year.""")
    sd = task.answer(sqrt(a) / b)
    task.worked = rf"""The posterior has $a = {a0} + {m} = {a}$ and
    $b = {b0} + {m} \times {mean} = {b}$. Its standard deviation is $\sqrt a/b = {sd}$."""
    task.mistake(sd**2, "This is the variance. Take its square root.")
    task.mistake(
        sqrt(a) / (b0 + mean), "Add the total running time to the prior, and not the mean."
    )
    return task.checked_by(
        lambda: sqrt(_posterior_mean(lambda x: (x - a / b) ** 2, a0, b0, [mean] * m))
    )
