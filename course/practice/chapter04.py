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
    lives, running, end = _lives(draw, 3), draw.whole(4, 9), 10 * draw.whole(80, 99)
    total = sum(lives) + running * end
    task = Draft(f"""A test of {3 + running} motors stops at {end} hours. Three failed, at
    {listed(lives)} hours, and were not replaced. The hazard is constant. Find the maximum
    likelihood estimate of the MTTF, in hours.""")
    mttf = task.answer(total / 3, "time")
    task.worked = rf"""The total time on test is ${added(lives)} + {running} \times {end} = {total}$
    hours. Divide it by the number of failures: ${total}/3 = {mttf}$ hours."""
    task.mistake(sum(lives) / 3, DROPPED)
    task.mistake(total / (3 + running), COUNTED)
    return task.checked_by(
        lambda: stats.expon.fit(stats.CensoredData(lives, right=[end] * running), floc=0)[1]
    )


def wald_limit(draw: Draw) -> Short:
    """A Wald interval on the log scale"""
    r, n, total = draw.whole(8, 20), draw.whole(50, 90), draw(40_000, 90_000, 2)
    w = exp(1.96 / sqrt(r))
    times, failed = np.full(n, total / n), np.arange(n) < r
    task = Draft(f"""A group of {n} fans has run for {total} hours in total, and {r} have failed.
    The hazard is constant. Find the lower limit of the 95% Wald interval for the MTTF, in hours.
    Use 1.96 standard errors on the log scale.""")
    low = task.answer(total / r / w, "time")
    task.worked = rf"""The estimate is ${total}/{r} = {total / r}$ hours. Its logarithm has the
    standard error $1/\sqrt{{{r}}}$. So divide it by $e^{{1.96/\sqrt{{{r}}}}} = {w}$, which gives
    {low} hours."""
    task.mistake(
        total / r / exp(1.96 / sqrt(n)), "The error depends on the failures, not the units."
    )
    task.mistake(total / r * (1 - 1.96 / sqrt(r)), "Subtract on the log scale, and not in hours.")
    return task.checked_by(lambda: rl.fit("exponential", times, failed).interval("mean").low)


def chi_square_limit(draw: Draw) -> Short:
    """The chi-square lower limit"""
    r, total = draw.whole(2, 6), draw(12_000, 60_000, 2)
    table = {df: special.chdtri(df, 0.1) for df in (2 * r - 2, 2 * r, 2 * r + 2)}
    task = Draft(f"""A test stops on a date fixed in advance, with {r} failures in {total} running
    hours. The hazard is constant. Find the one-sided 90% lower limit for the MTTF, in hours. With
    {listed(table)} degrees of freedom, the 0.9-quantiles of the chi-square distribution are
    {listed(table.values())}.""")
    low = task.answer(2 * total / table[2 * r + 2], "time")
    task.worked = rf"""The test ends on a date, so use $2r + 2 = {2 * r + 2}$ degrees of freedom.
    The limit is $2 \times {total}/{table[2 * r + 2]} = {low}$ hours."""
    task.mistake(2 * total / table[2 * r], "This is for a test that stops at a failure.")
    task.mistake(low / 2, "The numerator is twice the total time.")
    return task.checked_by(
        lambda: brentq(lambda mttf: stats.poisson.cdf(r, total / mttf) - 0.1, 100, total)
    )


def demonstration_test(draw: Draw) -> Short:
    """A demonstration test with no failure"""
    target, percent, n = draw(4000, 20_000, 2), 5 * draw.whole(16, 19), draw.whole(8, 25)
    risk = 1 - percent / 100
    task = Draft(f"""You must demonstrate an MTTF of {target} hours with {percent}% confidence. The
    hazard is constant. You will run {n} units together, and the product passes if none fails. For
    how many hours must each unit run?""")
    hours = task.answer(-target * log(risk) / n, "time")
    task.worked = rf"""A product on the target must pass with probability {risk}, so
    $e^{{-T/{target}}} = {risk}$. The total time is $T = {n * hours}$ hours. Divided among {n}
    units, this is {hours} hours each."""
    task.mistake(n * hours, "This is the total time. Divide it among the units.")
    task.mistake(
        -target * log(1 - risk) / n, "The probability of passing is 1 minus the confidence."
    )
    return task.checked_by(lambda: target * stats.chi2.ppf(1 - risk, 2) / 2 / n)


def scale_for_a_shape(draw: Draw) -> Short:
    """The Weibull scale for a known shape"""
    times = [t // 10 for t in _lives(draw, 4)]
    squares = sum(t**2 for t in times)
    task = Draft(f"""Two gears failed, at {times[0]} and {times[2]} weeks. Two others were still
    working when their records ended, at {times[1]} and {times[3]} weeks. Lives are Weibull with
    shape 2. Find the maximum likelihood estimate of the scale, in weeks.""")
    scale = task.answer(sqrt(squares / 2), "time")
    task.worked = rf"""Add $t^2$ over all four gears, which gives {squares}. Divide by the number of
    failures, and take the square root: $\hat\eta = \sqrt{{{squares}/2}} = {scale}$ weeks."""
    task.mistake(sqrt((times[0] ** 2 + times[2] ** 2) / 2), DROPPED)
    task.mistake(sqrt(squares / 4), COUNTED)
    return task.checked_by(
        lambda: rl.fit("weibull", times, [1, 0, 1, 0], fixed={"shape": 2}).params["scale"]
    )


def kaplan_meier(draw: Draw) -> Short:
    """The Kaplan-Meier estimate"""
    n, lost, (a, b, c, d) = draw.whole(7, 12), draw.whole(2, 3), _lives(draw, 4)
    left = n - 1 - lost
    record = stats.CensoredData([a, c, d], right=[b] * lost + [800] * (left - 2))
    task = Draft(f"""A test starts with {n} seals. One fails at {a} hours. At {b} hours, {lost}
    working seals are removed. One seal fails at {c} hours, and one at {d}. The others still work at
    800 hours. Find the Kaplan-Meier estimate of $R(800)$.""")
    r = task.answer((n - 1) / n * (left - 2) / left, "probability")
    task.worked = rf"""The numbers at risk at the three failures are {n}, {left} and {left - 1}. So
    $\hat R = ({n - 1}/{n}) \times ({left - 1}/{left}) \times ({left - 2}/{left - 1}) = {r}$."""
    task.mistake(1 - 3 / n, "The removed seals are no longer at risk.")
    task.mistake((left - 2) / n, COUNTED)
    return task.checked_by(lambda: stats.ecdf(record).sf.evaluate(800))


def slope_on_weibull_paper(draw: Draw) -> Short:
    """The slope of a probability plot"""
    t1, t2, p1, p2 = draw(100, 250, 2), draw(400, 900, 2), draw.whole(4, 15), draw.whole(55, 90)
    y1, y2 = log(-log(1 - p1 / 100)), log(-log(1 - p2 / 100))
    cdf, ppf = stats.weibull_min.cdf, stats.weibull_min.ppf
    task = Draft(f"""A straight line on Weibull paper passes through {p1}% failed at {t1} hours, and
    {p2}% failed at {t2} hours. What is the Weibull shape?""")
    shape = task.answer((y2 - y1) / log(t2 / t1))
    task.worked = rf"""The shape is the slope of $\ln(-\ln R)$ against $\ln t$. The first quantity
    rises from {y1} to {y2}, and the second by $\ln({t2}/{t1}) = {log(t2 / t1)}$. The slope is
    ${y2 - y1}/{log(t2 / t1)} = {shape}$."""
    task.mistake(
        log(p2 / p1) / log(t2 / t1), r"The vertical axis is $\ln(-\ln R)$, and not $\ln F$."
    )
    task.mistake(
        1 / shape, "Divide the vertical change by the horizontal one. You did the reverse."
    )
    return task.checked_by(
        lambda: brentq(lambda b: cdf(t2 / t1 * ppf(p1 / 100, b), b) - p2 / 100, 0.2, 9)
    )


def pearson_statistic(draw: Draw) -> Short:
    """Pearson's statistic"""
    each = draw.whole(8, 14)
    counts = (3 + draw.rng.multinomial(4 * each - 12, [0.4, 0.3, 0.2, 0.1])).tolist()
    squares = [(count - each) ** 2 for count in counts]
    task = Draft(f"""You sort {4 * each} lives into four bins, which are equally probable under your
    model. The counts are {listed(counts)}. Compute Pearson's statistic $X^2$.""")
    x2 = task.answer(sum(squares) / each)
    task.worked = f"""Each bin has the expected count {each}. Square each difference from it, add,
    and divide by the expected count: $({added(squares)})/{each} = {x2}$."""
    task.mistake(
        sum(square / count for square, count in zip(squares, counts, strict=True)),
        "Divide by the expected counts, and not by the observed ones.",
    )
    task.mistake(sum(squares), "Divide each squared difference by the expected count.")
    return task.checked_by(lambda: stats.chisquare(counts).statistic)


def likelihood_ratio(draw: Draw) -> Short:
    """A likelihood-ratio statistic"""
    r, total, claim = draw.whole(6, 12), draw(5000, 9000, 2), draw(1500, 2500, 2)
    best, claimed = r * log(r / total) - r, -r * log(claim) - total / claim
    gaps, density = np.full(r, total / r), stats.expon.logpdf
    task = Draft(f"""Units with a constant hazard have had {r} failures in {total} running hours.
    The maker claims an MTTF of {claim} hours. Compute the likelihood-ratio statistic, which is
    twice the amount by which the highest log likelihood exceeds that of the claim.""")
    statistic = task.answer(2 * (best - claimed))
    task.worked = rf"""The log likelihood is $\ell = r\ln\lambda - \lambda T_\mathrm{{tot}}$. Its
    maximum, at $\lambda = {r}/{total}$, is {round(best, 3)}. At $\lambda = 1/{claim}$ it is
    {round(claimed, 3)}. Twice the difference is {statistic}."""
    task.mistake(statistic / 2, "This is the difference. Multiply it by 2.")
    task.mistake(
        2 * r * log(r * claim / total), r"You left out the term $-\lambda T_\mathrm{tot}$."
    )
    return task.checked_by(
        lambda: 2 * np.sum(density(gaps, scale=gaps.mean()) - density(gaps, scale=claim))
    )
