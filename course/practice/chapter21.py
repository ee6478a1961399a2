"""Bayesian reliability: pooling data from many units"""

from collections.abc import Callable
from math import exp, inf, log, sqrt

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import expon, gamma, lognorm, norm

from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import Draw


def _after_two_failures(rates: list[float], prior: list[float], t: float) -> np.ndarray:
    """Return the posterior, given that the second failure comes before t and the third does not."""
    means = np.multiply(rates, t)
    weights = (gamma.cdf(means, 2) - gamma.cdf(means, 3)) * prior
    return weights / weights.sum()


def _posterior_mean(f: Callable[[float], float], a: float, b: float, r: int, t: float) -> float:
    """Average f over a gamma population, given r failures in the time t, by integration."""

    def weight(rate: float) -> float:
        return float(rate ** (a - 1) * exp(-b * rate) * (rate * t) ** r * exp(-rate * t))

    return float(quad(lambda x: f(x) * weight(x), 0, inf)[0] / quad(weight, 0, inf)[0])


def _hazard(reliability: Callable[[float], float], t: float) -> float:
    return log(reliability(t - 1e-4) / reliability(t + 1e-4)) / 2e-4


def grid_of_two(draw: Draw) -> Short:
    """Bayes' rule with two possible rates"""
    low, high, w, t = draw(0.1, 0.3, 2), draw(0.8, 1.2, 2), draw.whole(1, 4) / 10, draw.whole(2, 4)
    good, bad = ((rate * t) ** 2 / 2 * exp(-rate * t) for rate in (low, high))
    task = Draft(f"""A pump's failure rate is {high} a year with prior probability {w}, and
    otherwise {low}. It fails twice in {t} years. Find the posterior probability of the higher
    rate.""")
    p = task.answer(w * bad / (w * bad + (1 - w) * good), "probability")
    task.worked = rf"""The likelihood $(\lambda T)^2 e^{{-\lambda T}}/2$ is {bad} for the higher
    rate and {good} for the lower. Multiplying by the priors gives {w * bad} and {(1 - w) * good}.
    The first of these, divided by their sum, is {p}."""
    task.mistake(bad / (bad + good), "Multiply each likelihood by its prior probability.")
    task.mistake(w * bad, "Divide by the sum of the two products.")
    return task.checked_by(lambda: _after_two_failures([high, low], [w, 1 - w], t)[0])


def elicitation(draw: Draw) -> Short:
    """A prior from an expert"""
    low, high = draw(0.05, 0.2, 2), draw(0.6, 2, 2)
    task = Draft(rf"""An expert gives {low} and {high} a year as the 5% and 95% points of a failure
    rate. For a lognormal prior, what is $\sigma$, the standard deviation of $\ln\lambda$? The 95%
    point of the standard normal distribution is 1.645.""")
    sigma = task.answer(log(high / low) / (2 * 1.645))
    task.worked = rf"""On the log scale, each point is 1.645 standard deviations from the centre. So
    $\sigma = \ln({high}/{low})/(2 \times 1.645) = {sigma}$."""
    task.mistake(2 * sigma, "The two points are twice 1.645 standard deviations apart.")
    task.mistake((high - low) / (2 * 1.645), "Take the logarithms of the two rates first.")
    median, tail = sqrt(low * high), norm.sf(1.645)
    return task.checked_by(lambda: brentq(lambda s: lognorm.sf(high / median, s) - tail, 0.1, 5))


def prior_predictive(draw: Draw) -> Short:
    """What a prior predicts"""
    low, high, w, t = draw(0.1, 0.3, 2), draw(0.8, 1.5, 2), draw.whole(2, 4) / 10, draw.whole(2, 4)
    good, bad, mean = exp(-low * t), exp(-high * t), (1 - w) * low + w * high
    task = Draft(f"""A pump's failure rate is {high} a year with prior probability {w}, and
    otherwise {low} a year. What is the prior predictive probability of no failure in {t} years?""")
    p = task.answer(w * bad + (1 - w) * good, "probability")
    task.worked = rf"""For each rate, the probability of no failure is $e^{{-\lambda T}}$. Average
    these over the prior: ${w} \times {bad} + {1 - w} \times {good} = {p}$."""
    task.mistake(exp(-mean * t), "Average the probabilities, and not the rates.")
    task.mistake((good + bad) / 2, "Weight each rate by its prior probability.")
    return task.checked_by(lambda: 1 - expon.cdf(t, scale=[1 / high, 1 / low]) @ [w, 1 - w])


def complete_pooling(draw: Draw) -> Short:
    """Complete pooling"""
    r = [draw.whole(2, 4), draw.whole(3, 6), draw.whole(5, 9)]
    t = [draw.whole(2, 4), draw.whole(10, 20), draw.whole(40, 70)]
    task = Draft(f"""Three pumps had {listed(r)} failures, in {listed(t)} months of running. What is
    the estimate of the failure rate under complete pooling, per month?""")
    rate = task.answer(sum(r) / sum(t), "rate")
    task.worked = f"""Complete pooling assumes one rate for all. Divide all the failures by all the
    time: $({added(r)})/({added(t)}) = {rate}$ a month."""
    task.mistake(np.divide(r, t).mean(), "You averaged three rates. A long record must count more.")
    return task.checked_by(lambda: 1 / expon.fit(np.repeat(np.divide(t, r), r), floc=0)[1])


def shrinkage(draw: Draw) -> Short:
    """Shrinkage"""
    a, b, r, t = draw(1.2, 2.5, 2), draw.whole(4, 9), draw.whole(3, 6), draw.whole(2, 3)
    task = Draft(f"""The yearly failure rates of pumps have a gamma distribution with $a = {a}$ and
    $b = {b}$ years, so their mean is $a/b$. One pump has {r} failures in {t} years. What is the
    posterior mean of its rate, per year?""")
    rate = task.answer((a + r) / (b + t), "rate")
    task.worked = f"""Add the failures to $a$, and the time to $b$. The posterior mean is
    $({a} + {r})/({b} + {t}) = {rate}$ a year."""
    task.mistake(r / t, "This uses only the pump's own record.")
    task.mistake((r / t + a / b) / 2, "The record and the population do not have equal weights.")
    return task.checked_by(lambda: _posterior_mean(lambda x: x, a, b, r, t))


def new_pump(draw: Draw) -> Short:
    """A new pump from the population"""
    a, b, t = draw(1.2, 2.5, 2), draw.whole(3, 7), draw.whole(2, 5)
    task = Draft(f"""Each pump has a constant failure rate. The yearly rates have a gamma
    distribution with $a = {a}$ and $b = {b}$ years, so their mean is $a/b$. What is the probability
    that a new pump has no failure in {t} years?""")
    p = task.answer((b / (b + t)) ** a, "probability")
    task.worked = rf"""Averaging $e^{{-\lambda t}}$ over the population gives
    $[b/(b + t)]^a = ({b}/{b + t})^{{{a}}} = {p}$."""
    task.mistake(exp(-a * t / b), "This gives every pump the mean rate, but the pumps differ.")
    return task.checked_by(lambda: _posterior_mean(lambda x: exp(-x * t), a, b, 0, 0))


def frailty(draw: Draw) -> Short:
    """The hazard of a mixed population"""
    low, high, t = draw(0.05, 0.15, 2), draw(0.5, 0.9, 2), draw.whole(2, 4)
    good, bad = exp(-low * t), exp(-high * t)
    task = Draft(f"""Half of all new pumps have a constant hazard of {low} a year, and half have
    {high} a year. What is the hazard of the population at the age of {t} years, per year? Only the
    pumps that have not yet failed count.""")
    h = task.answer((low * good + high * bad) / (good + bad), "rate")
    task.worked = rf"""The two kinds survive with probabilities {good} and {bad}. Weight their
    hazards by these: $({low} \times {good} + {high} \times {bad})/{good + bad} = {h}$ a year."""
    task.mistake((low + high) / 2, "This is for new pumps. Fewer of the bad pumps survive.")
    task.mistake((low * good + high * bad) / 2, "This is the density. Divide by the reliability.")
    return task.checked_by(lambda: _hazard(lambda x: (exp(-low * x) + exp(-high * x)) / 2, t))


def value_of_information(draw: Draw) -> Short:
    """The value of information"""
    p, gain, loss = draw(0.25, 0.45, 2), 1000 * draw.whole(120, 250), 1000 * draw.whole(15, 30)
    now = p * gain - (1 - p) * loss
    task = Draft(f"""An extra pump gains £{gain} if the failure rate is high, which has probability
    {p}. Otherwise it loses £{loss}. Not buying it gains nothing. A free test would reveal the rate
    at once. By how many pounds does the test raise the mean gain of the best decision?""")
    value = task.answer(p * gain - now)
    task.worked = rf"""Without the test, it is best to buy, for a mean gain of
    ${p} \times {gain} - {1 - p} \times {loss} = {now}$. With the test, you buy only if the rate is
    high, for a mean gain of {p * gain}. The difference is {value}."""
    task.mistake(p * gain, "This is the mean gain with the test. Subtract the gain without it.")
    task.mistake(now, "This is the mean gain without the test.")
    return task.checked_by(lambda: min((1 - p) * loss, p * gain))  # the smaller mean regret
