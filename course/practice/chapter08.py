"""The method of stages and Bayesian estimation"""

from collections.abc import Callable
from math import exp, sqrt

import numpy as np
from scipy import special, stats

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
    mean, sd = draw.whole(40, 70), draw.whole(18, 26)
    ratio, sample = mean / sd, [mean - sd, mean + sd]
    task = Draft(f"""Recorded repair times have a mean of {mean} hours and a standard deviation of
    {sd} hours. How many equal exponential stages match them? Round to the nearest whole number.""")
    k = task.answer(round(ratio**2), "count")
    task.worked = rf"""With $k$ stages, the standard deviation is the mean divided by $\sqrt k$. So
    $k = ({mean}/{sd})^2 = {ratio**2}$, and the nearest whole number is {k}."""
    task.mistake(round(ratio), "Square the ratio of the mean to the standard deviation.")
    return task.checked_by(lambda: round(stats.gamma.fit(sample, floc=0, method="MM")[0]))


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
    task.mistake((1 + x / 2) * exp(-x / 2), "Each stage has half the mean, and so twice the rate.")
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
    return task.checked_by(lambda: stats.gamma(2, scale=stage).expect(stats.expon(scale=mttf).cdf))


def limit_with_stages(draw: Draw) -> Short:
    """A confidence limit with two stages"""
    n, q = draw.whole(4, 10), draw(0.03, 0.12, 2)
    one, two = special.fdtri([2 * n, 4 * n], 2 * n, 0.025)
    task = Draft(rf"""From {n} exponential lives and {n} repairs, you estimate MTTR/MTTF as
    $\hat q = {q}$. A repair has two equal exponential stages. Find the upper limit of the exact 95%
    interval for $q$. A table gives $F_{{0.025}}({2 * n}, {2 * n}) = {one}$ and
    $F_{{0.025}}({4 * n}, {2 * n}) = {two}$.""")
    high = task.answer(q / two)
    task.worked = rf"""The repairs contain {2 * n} exponential times, so the numerator has {4 * n}
    degrees of freedom. The upper limit is $\hat q/F_{{0.025}} = {q}/{two} = {high}$."""
    task.mistake(q / one, "Each repair has two stages, and so four degrees of freedom.")
    task.mistake(q * two, "Divide by the lower quantile. You multiplied.")
    return task.checked_by(lambda: 1 / rl.estimate_availability([1] * n, [q] * n, stages=2).low - 1)


def posterior_rate(draw: Draw) -> Short:
    """Updating a gamma prior"""
    claim, a0, lives = draw(800, 1500, 2), draw.whole(2, 5), [draw(100, 700, 2) for _ in range(4)]
    a, b = a0 + 4, a0 * claim + sum(lives)
    task = Draft(f"""A maker claims a mean life of {claim} hours. Your gamma prior for the failure
    rate gives this claim the weight of {a0} failures. You then observe exponential lives of
    {listed(lives)} hours. Find the posterior mean of the failure rate, per hour.""")
    rate = task.answer(a / b, "rate")
    task.worked = f"""The prior is like {a0} failures in {a0 * claim} hours. Add the 4 failures and
    {sum(lives)} hours of the record. The posterior mean is $a/b = {a}/{b} = {rate}$."""
    task.mistake(4 / sum(lives), "This uses the record alone.")
    task.mistake(a / (claim + sum(lives)), "Each failure of the prior adds one claimed mean life.")
    return task.checked_by(lambda: _posterior_mean(lambda x: x, a0, a0 * claim, lives))


def posterior_stage_rate(draw: Draw) -> Short:
    """The posterior of a stage rate"""
    c0, w0, mean = 2 * draw.whole(1, 3), 10 * draw.whole(4, 9), draw.whole(25, 60)
    task = Draft(rf"""A repair has two exponential stages, each with the rate $\nu$. The gamma prior
    for $\nu$ is equivalent to {c0} completed stages in {w0} hours. You observe three whole repairs,
    with a mean of {mean} hours. Find the posterior mean of $\nu$, per hour.""")
    rate = task.answer((c0 + 6) / (w0 + 3 * mean), "rate")
    task.worked = f"""Three repairs add six stages and {3 * mean} hours. The posterior mean is
    $c/w = ({c0} + 6)/({w0} + {3 * mean}) = {rate}$."""
    task.mistake((c0 + 3) / (w0 + 3 * mean), "Each repair adds two stages, and not one.")
    task.mistake(2 / mean, "This uses the record alone.")
    return task.checked_by(lambda: _posterior_mean(lambda x: x, c0, w0, [mean] * 3, k=2))


def posterior_spread(draw: Draw) -> Short:
    """The uncertainty of a posterior"""
    a0, b0, m = draw.whole(2, 4), draw(3, 8, 2), draw.whole(5, 12)
    a, b, lives = a0 + m, b0 + 10, [10 / m] * m
    task = Draft(f"""The gamma prior for a constant failure rate is equivalent to {a0} failures in
    {b0} years. You then observe {m} failures in 10 years. Find the posterior standard deviation of
    the rate, per year.""")
    sd = task.answer(sqrt(a) / b)
    task.worked = rf"""The posterior has $a = {a0} + {m} = {a}$ and $b = {b0} + 10 = {b}$. Its
    standard deviation is $\sqrt a/b = {sd}$."""
    task.mistake(sd**2, "This is the variance. Take its square root.")
    task.mistake(sqrt(m) / 10, "This uses the record alone.")
    return task.checked_by(lambda: sqrt(_posterior_mean(lambda x: (x - a / b) ** 2, a0, b0, lives)))
