"""Life data analysis: fitting and testing a model"""

from math import exp, log, sqrt

import numpy as np
from scipy import special, stats
from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import COUNTED, DROPPED, Draw


def _lives(draw: Draw, count: int) -> list[int]:
    """Return different times in order, from 100 to 790."""
    return sorted(10 * int(t) for t in draw.rng.choice(range(10, 80), count, replace=False))


def censored_mean(draw: Draw) -> Short:
    """The mean life from censored data"""
    lives, running = _lives(draw, 3), draw.whole(4, 9)
    total = sum(lives) + running * 800
    record = stats.CensoredData(lives, right=[800] * running)
    task = Draft(f"""Three motors failed, at {listed(lives)} hours. Another {running} were still
    working at 800 hours. The hazard is constant. Estimate the MTTF, in hours.""")
    mttf = task.answer(total / 3, "time")
    task.worked = rf"""The total time on test is ${added(lives)} + {running} \times 800 = {total}$
    hours. Divide it by the number of failures: ${total}/3 = {mttf}$ hours."""
    task.mistake(sum(lives) / 3, DROPPED)
    task.mistake(total / (3 + running), COUNTED)
    return task.checked_by(lambda: stats.expon.fit(record, floc=0)[1])


def wald_limit(draw: Draw) -> Short:
    """A Wald interval on the log scale"""
    r, mttf = draw.whole(8, 20), draw(3000, 9000, 2)
    task = Draft(f"""From {r} failures with a constant hazard, an MTTF is estimated as {mttf} hours.
    Find the lower limit, in hours, of the 95% Wald interval on the log scale.""")
    low = task.answer(mttf / exp(1.96 / sqrt(r)), "time")
    task.worked = rf"""The logarithm of the estimate has the standard error $1/\sqrt{{{r}}}$. So
    divide the estimate by $e^{{1.96/\sqrt{{{r}}}}} = {mttf / low}$, which gives {low} hours."""
    task.mistake(mttf * (1 - 1.96 / sqrt(r)), "Subtract on the log scale, and not in hours.")
    task.mistake(mttf * exp(1.96 / sqrt(r)), "This is the upper limit.")
    return task.checked_by(lambda: rl.fit("exponential", [mttf] * r).interval("mean").low)


def chi_square_limit(draw: Draw) -> Short:
    """The chi-square lower limit"""
    r, total = draw.whole(2, 6), draw(12_000, 60_000, 2)
    wrong, right = special.chdtri([2 * r, 2 * r + 2], 0.1)
    task = Draft(rf"""A test stops on a fixed date, with {r} failures in {total} running hours. The
    hazard is constant. Find the one-sided 90% lower limit for the MTTF, in hours. A table gives
    $\chi^2_{{0.9}}({2 * r}) = {wrong}$ and $\chi^2_{{0.9}}({2 * r + 2}) = {right}$.""")
    low = task.answer(2 * total / right, "time")
    task.worked = rf"""The test ends on a date, so use $2r + 2 = {2 * r + 2}$ degrees of freedom.
    The limit is $2 \times {total}/{right} = {low}$ hours."""
    task.mistake(2 * total / wrong, "This is for a test that stops at a failure.")
    task.mistake(low / 2, "The numerator is twice the total time.")
    return task.checked_by(lambda: total / brentq(lambda m: stats.poisson.cdf(r, m) - 0.1, 1, 20))


def demonstration_test(draw: Draw) -> Short:
    """A demonstration test with no failure"""
    target, percent = draw(4000, 20_000, 2), 5 * draw.whole(16, 19)
    risk = 1 - percent / 100
    task = Draft(f"""You must demonstrate an MTTF of {target} hours with {percent}% confidence. The
    hazard is constant. How many running hours without a failure do you need, in total?""")
    hours = task.answer(-target * log(risk), "time")
    task.worked = rf"""A product that is exactly on the target must pass with probability {risk}. So
    $e^{{-T/{target}}} = {risk}$, and the total time is $T = -{target} \ln {risk} = {hours}$
    hours."""
    task.mistake(-target * log(1 - risk), "The probability of passing is 1 minus the confidence.")
    task.mistake(-target * log(risk / 2), "Only a lower limit is needed, so do not halve the risk.")
    return task.checked_by(lambda: target * stats.chi2.ppf(percent / 100, 2) / 2)


def scale_for_a_shape(draw: Draw) -> Short:
    """The Weibull scale for a known shape"""
    a, b, c = (t // 10 for t in _lives(draw, 3))
    squares, record = a**2 + b**2 + c**2, stats.CensoredData([a, b], right=[c])
    task = Draft(f"""Two gears failed, at {a} and {b} weeks. A third still worked at {c} weeks.
    Lives are Weibull with shape 2. Find the maximum likelihood estimate of the scale, in weeks.""")
    scale = task.answer(sqrt(squares / 2), "time")
    task.worked = rf"""Add $t^2$ over all three gears, which gives {squares}. Divide by the number
    of failures, and take the square root: $\hat\eta = \sqrt{{{squares}/2}} = {scale}$ weeks."""
    task.mistake(sqrt((a**2 + b**2) / 2), DROPPED)
    task.mistake(sqrt(squares / 3), COUNTED)
    return task.checked_by(lambda: stats.weibull_min.fit(record, fc=2, floc=0)[2])


def kaplan_meier(draw: Draw) -> Short:
    """The Kaplan-Meier estimate"""
    n, lost, (a, b, c) = draw.whole(7, 12), draw.whole(2, 4), _lives(draw, 3)
    left = n - 1 - lost
    record = stats.CensoredData([a, c], right=[b] * lost + [c] * (left - 1))
    task = Draft(f"""Of {n} seals on test, one fails at {a} hours. At {b} hours, {lost} working
    seals are removed. One more fails at {c} hours. Find the Kaplan-Meier estimate of $R({c})$.""")
    r = task.answer((n - 1) / n * (left - 1) / left, "probability")
    task.worked = rf"""The numbers at risk at the two failures are {n} and {left}. Multiply the
    fractions that survive: $\hat R = ({n - 1}/{n}) \times ({left - 1}/{left}) = {r}$."""
    task.mistake(1 - 2 / n, "The removed seals are no longer at risk.")
    task.mistake((left - 1) / n, COUNTED)
    return task.checked_by(lambda: stats.ecdf(record).sf.evaluate(c))


def slope_on_weibull_paper(draw: Draw) -> Short:
    """The slope of a probability plot"""
    t1, t2 = draw(150, 300, 2), draw(450, 900, 2)
    y1, y2 = log(-log(0.9)), log(-log(0.4))
    ppf = stats.weibull_min.ppf
    task = Draft(f"""A straight line on Weibull paper passes through 10% failed at {t1} hours, and
    60% failed at {t2} hours. What is the Weibull shape?""")
    shape = task.answer((y2 - y1) / log(t2 / t1))
    task.worked = rf"""The shape is the slope of $\ln(-\ln R)$ against $\ln t$. As $R$ falls from
    0.9 to 0.4, $\ln(-\ln R)$ rises from {y1} to {y2}. So the slope is
    ${y2 - y1}/\ln({t2}/{t1}) = {shape}$."""
    task.mistake(log(6) / log(t2 / t1), r"The vertical axis is $\ln(-\ln R)$, and not $\ln F$.")
    task.mistake(1 / shape, "Divide the vertical change by the horizontal change.")
    return task.checked_by(lambda: brentq(lambda b: ppf(0.6, b) / ppf(0.1, b) - t2 / t1, 0.2, 9))


def pearson_statistic(draw: Draw) -> Short:
    """Pearson's statistic"""
    counts = (3 + draw.rng.multinomial(36, [0.4, 0.3, 0.2, 0.1])).tolist()
    squares = (np.array(counts) - 12) ** 2
    task = Draft(f"""You sort 48 lives into four bins, which are equally probable under your model.
    The counts are {listed(counts)}. Compute Pearson's statistic $X^2$.""")
    x2 = task.answer(sum(squares) / 12)
    task.worked = f"""Each bin has the expected count 12. Square each difference from it, add, and
    divide by the expected count: $({added(squares)})/12 = {x2}$."""
    task.mistake(sum(squares / counts), "Divide by the expected counts, and not the observed ones.")
    task.mistake(sum(squares), "Divide each squared difference by the expected count.")
    return task.checked_by(lambda: stats.chisquare(counts).statistic)


def likelihood_ratio(draw: Draw) -> Short:
    """A likelihood-ratio statistic"""
    r, total, claim = draw.whole(6, 12), draw(5000, 9000, 2), draw(1500, 2500, 2)
    best, claimed = r * log(r / total) - r, -r * log(claim) - total / claim
    task = Draft(f"""Units with a constant hazard have had {r} failures in {total} running hours.
    The maker claims an MTTF of {claim} hours. Compute the statistic of the likelihood-ratio test of
    this claim.""")
    statistic = task.answer(2 * (best - claimed))
    task.worked = rf"""The log likelihood is $\ell = r\ln\lambda - \lambda T_\mathrm{{tot}}$. Its
    maximum, at $\lambda = {r}/{total}$, is {round(best, 3)}. At $\lambda = 1/{claim}$ it is
    {round(claimed, 3)}. The statistic is twice the difference, which is {statistic}."""
    task.mistake(statistic / 2, "This is the difference of the log likelihoods. Multiply it by 2.")
    task.mistake(2 * r * log(r * claim / total), r"Include the term $-\lambda T_\mathrm{tot}$.")
    return task.checked_by(lambda: 2 * np.diff(stats.poisson.logpmf(r, [total / claim, r]))[0])
