"""Imperfect repair, overhauls and reliability growth"""

from math import exp, sqrt

from scipy import stats
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import added, listed
from course.problem import Draw


def minimal_repair(draw: Draw) -> Short:
    """Failures under minimal repair"""
    shape, scale = draw(1.4, 2.4, 2), 10 * draw.whole(30, 50)
    start, end = 100 * draw.whole(3, 5), 100 * draw.whole(7, 9)
    before, after = (start / scale) ** shape, (end / scale) ** shape
    task = Draft(f"""A new engine has a Weibull hazard with shape {shape} and scale {scale} days.
    Every repair is minimal. What is the mean number of failures between the ages of {start} and
    {end} days?""")
    count = task.answer(after - before)
    task.worked = rf"""Under minimal repair, $M(t) = H(t) = (t/\eta)^\beta$. So the mean number is
    $M({end}) - M({start}) = {after} - {before} = {count}$."""
    task.mistake(after, "This includes the failures before the first age.")
    task.mistake(((end - start) / scale) ** shape, "The engine is not new at the first age.")
    return task.checked_by(
        lambda: quad(lambda t: rl.hazard(stats.weibull_min(shape, scale=scale), t), start, end)[0]
    )


def scale_of_a_fleet(draw: Draw) -> Short:
    """The scale of a fleet"""
    ends = [10 * draw.whole(3, 5), 10 * draw.whole(6, 8), 10 * draw.whole(9, 12)]
    second, third = draw.whole(2, 4), draw.whole(5, 8)
    r, squares = second + third, [end**2 for end in ends]

    def negative_loglik(scale: float) -> float:
        return -stats.poisson.logpmf([0, second, third], [s / scale**2 for s in squares]).sum()

    task = Draft(f"""Three machines were observed from new up to the ages of {listed(ends)} weeks.
    They had 0, {second} and {third} failures. Assume one power law for all, with a known shape of
    2. What is the maximum likelihood estimate of its scale, in weeks?""")
    scale = task.answer(sqrt(sum(squares) / r), "time")
    task.worked = rf"""The expected number of failures must equal the observed number. So
    $\eta^2 = \sum \tau_i^2/r = ({added(squares)})/{r}$, and $\eta = {scale}$ weeks."""
    task.mistake(sqrt(sum(squares[1:]) / r), "Include the machine that never failed.")
    task.mistake(sum(ends) / sqrt(r), "Square each end separately, and then add.")
    return task.checked_by(
        lambda: minimize_scalar(negative_loglik, bounds=(10, 200), method="bounded").x
    )


def laplace_for_a_fleet(draw: Draw) -> Short:
    """The Laplace test for a fleet"""
    a, b = [draw.whole(30, 55), draw.whole(60, 78), draw.whole(80, 98)], draw.whole(32, 48)
    end = 10 * draw.whole(5, 7)
    total, variance = sum(a) - 150 + b - end / 2, (3 * 100**2 + end**2) / 12
    rows = {"failed": [1, 1, 1, 0, 1, 0], "unit": [1, 1, 1, 1, 2, 2]}
    task = Draft(f"""One system was observed from new up to 100 days, and failed at the ages
    {listed(a)}. Another was observed from new up to {end} days, and failed only at {b}. What is the
    Laplace statistic $Z$ for this fleet?""")
    z = task.answer(total / sqrt(variance))
    task.worked = rf"""From each age at failure, subtract half of that system's end. The four
    differences add up to {total}. The variance is $(3 \times 100^2 + {end}^2)/12 = {variance}$. So
    $Z = {total}/\sqrt{{{variance}}} = {z}$."""
    task.mistake((sum(a) + b - 200) / sqrt(4 * 100**2 / 12), "Use each system's own end.")
    task.mistake(total / sqrt((100**2 + end**2) / 12), "The variance has a term for each failure.")
    return task.checked_by(
        lambda: rl.trend_test([*a, 100, b, end], None, "laplace", **rows).statistic
    )


def overdispersion(draw: Draw) -> Short:
    """Pearson's statistic for overdispersion"""
    expected, shift = [draw.whole(2, 4), draw.whole(5, 7), draw.whole(8, 10)], draw.whole(3, 6)
    seen = [expected[0] + shift, expected[1] - 1, expected[2] - shift + 1]
    squares = [(n - e) ** 2 for n, e in zip(seen, expected, strict=True)]
    terms = [f"{square}/{e}" for square, e in zip(squares, expected, strict=True)]
    task = Draft(f"""A fitted power law expects {listed(expected)} failures for three engines. They
    had {listed(seen)} failures, in the same order. What is Pearson's statistic $X^2$?""")
    x = task.answer(sum(square / e for square, e in zip(squares, expected, strict=True)))
    task.worked = f"""Divide each squared difference by the expected number:
    $X^2 = {added(terms)} = {x}$."""
    task.mistake(
        sum(square / n for square, n in zip(squares, seen, strict=True)),
        "Divide by the expected numbers, and not by the observed ones.",
    )
    return task.checked_by(lambda: stats.chisquare(seen, expected).statistic)


def overhaul_period(draw: Draw) -> Short:
    """The best overhaul period"""
    shape, scale = draw(1.4, 2.6, 2), 10 * draw.whole(30, 70)
    planned, failure = 1000 * draw.whole(5, 9), 500 * draw.whole(2, 6)
    count = planned / ((shape - 1) * failure)
    costs = {"planned_cost": planned, "failure_cost": failure}
    task = Draft(f"""An engine's failures follow a power law with shape {shape} and scale {scale}
    days. Each minimal repair costs £{failure}. An overhaul costs £{planned}, and makes the engine
    as good as new. Which overhaul period gives the lowest cost rate, in days?""")
    period = task.answer(scale * count ** (1 / shape), "time")
    task.worked = rf"""At the best period, $M(a) = c_p/[(\beta - 1)c_f] = {count}$. So
    $a = {scale} \times {count}^{{1/{shape}}} = {period}$ days."""
    task.mistake(
        scale * (planned / failure) ** (1 / shape), r"You left out the factor $\beta - 1$."
    )
    task.mistake(scale * count, r"Raise the term in brackets to the power $1/\beta$.")
    return task.checked_by(
        lambda: (
            rl.replacement(rl.weibull(shape=shape, scale=scale), **costs, policy="minimal").period
        )
    )


def virtual_age(draw: Draw) -> Short:
    """The virtual age in Kijima's model II"""
    q, runs = draw.whole(3, 7) / 10, [10 * draw.whole(6, 20) for _ in range(3)]
    first = q * runs[0]
    second = q * (first + runs[1])
    task = Draft(f"""A new machine has three runs of {listed(runs)} days, each ended by a failure
    and a repair. In Kijima's model II with $q = {q}$, what is its virtual age just after the third
    repair, in days?""")
    v = task.answer(q * (second + runs[2]), "time")
    task.worked = f"""Each repair multiplies the whole virtual age by $q$. So $v_1 = {first}$, then
    $v_2 = {q}({first} + {runs[1]}) = {second}$, and $v_3 = {q}({second} + {runs[2]}) = {v}$."""
    task.mistake(
        q * sum(runs), "This is model I, which reduces only the age gained in the last run."
    )
    task.mistake(v / q, "This is the virtual age just before the third repair.")
    return task.checked_by(lambda: sum(run * q ** (3 - i) for i, run in enumerate(runs)))


def next_run(draw: Draw) -> Short:
    """Surviving after an imperfect repair"""
    scale, v, x = 10 * draw.whole(30, 50), 10 * draw.whole(10, 25), 10 * draw.whole(8, 16)
    start, stop = (v / scale) ** 2, ((v + x) / scale) ** 2
    task = Draft(f"""A new pump has a Weibull hazard with shape 2 and scale {scale} days. A repair
    leaves it with a virtual age of {v} days. What is the probability that it then runs for {x} days
    without a failure?""")
    p = task.answer(exp(start - stop), "probability")
    task.worked = f"""The cumulative hazard increases by $H({v + x}) - H({v}) = {stop} - {start} =
    {stop - start}$. The probability is $e^{{-{stop - start}}} = {p}$."""
    task.mistake(exp(-((x / scale) ** 2)), "This is for a perfect repair.")
    task.mistake(exp(-stop), "Subtract the cumulative hazard at the start of the run.")
    return task.checked_by(lambda: exp(-quad(lambda t: 2 * (v + t) / scale**2, 0, x)[0]))


def instantaneous_mtbf(draw: Draw) -> Short:
    """The instantaneous MTBF"""
    n, end, growth = draw.whole(20, 45), 100 * draw.whole(15, 40), draw(0.25, 0.45, 2)
    shape = 1 - growth
    task = Draft(f"""A development test stops after {end} hours, with {n} failures. The power law
    fitted to it has a growth rate of {growth}. Estimate the instantaneous MTBF at the end of the
    test, in hours.""")
    mtbf = task.answer(end / n / shape, "time")
    task.worked = rf"""The cumulative MTBF is ${end}/{n} = {end / n}$ hours. The shape is
    $\beta = 1 - {growth} = {shape}$. Dividing the cumulative MTBF by $\beta$ gives {mtbf} hours."""
    task.mistake(end / n, "This is the cumulative MTBF, which includes the early failures.")
    task.mistake(end / n / growth, r"Divide by $\beta$, which is one minus the growth rate.")
    # The second route is the slope of M(t).
    return task.checked_by(lambda: 0.001 / (n * (1 + 0.001 / end) ** shape - n))
