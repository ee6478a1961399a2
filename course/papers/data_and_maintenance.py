"""The exam on reliability data and maintenance.

Each solution uses the formulas that a student would use, and is checked by a second route.
"""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, optimize, stats

import relialib as rl
from course.problem import Draw
from course.question import Part, Question, listed


def censored(draw: Draw) -> Question:
    times = np.cumsum(draw.rng.integers(4, 25, 6)) * 10
    failed = np.array([1, 0, 1, 0, 1, 0])
    total, survival = times.sum(), np.cumprod([5 / 6, 3 / 4, 1 / 2])
    error = survival[1] * np.sqrt(1 / 30 + 1 / 12)
    quantile = stats.chi2.ppf(0.9, 8)
    rl.agree(total / 3, rl.fit("exponential", times, failed).distribution.mean())
    rl.agree(survival, rl.kaplan_meier(times, failed).survival)
    steps = [stats.binom(n, 1 - 1 / n) for n in (6, 4)]  # the survivors at each failure
    rl.agree(error, survival[1] * np.hypot(*(step.std() / step.mean() for step in steps)))
    rl.agree(2 * total / quantile, rl.estimate_mttf(total, 3, confidence=0.8).low)

    def staircase() -> Any:
        _, ax = plt.subplots(figsize=(5, 2.2))
        ax.stairs([1, *survival], [0, *times[::2], times[-1]], baseline=None, linewidth=2)
        ax.plot(times[1::2], survival, "k|", markersize=10, label="censored")
        ax.set(xlabel="Time (hours)", ylabel="Reliability", ylim=(0, 1.05))
        ax.legend(loc="lower left")
        return ax

    return Question(
        f"Six motors were tested. Three failed, at {times[0]}, {times[2]} and {times[4]} hours. "
        "The other three were still running when they were removed from the test, at "
        f"{times[1]}, {times[3]} and {times[5]} hours.",
        [
            Part(
                "Calculate and sketch the Kaplan-Meier estimate of the reliability. Find its "
                f"standard error at {times[2] + 5} hours.",
                [
                    (1, "The numbers at risk at the three failures are 6, 4 and 2."),
                    (
                        2,
                        f"Multiplying by $5/6$, $3/4$ and $1/2$ in turn gives {survival[0]:.3f}, "
                        f"{survival[1]:.3f} and {survival[2]:.4f}.",
                    ),
                    (2, "The sketch starts at 1, and steps down only at the failures."),
                    (
                        2,
                        "Greenwood's formula gives the standard error "
                        rf"${survival[1]:.3f}\sqrt{{1/30 + 1/12}} = {error:.3f}$.",
                    ),
                ],
                drawing=staircase,
            ),
            Part(
                "Assume a constant hazard. Write down the likelihood, and find the maximum "
                "likelihood estimate of the MTTF.",
                [
                    (
                        2,
                        r"A failure contributes $\lambda e^{-\lambda t}$, and a censored motor "
                        r"contributes $e^{-\lambda t}$.",
                    ),
                    (
                        1,
                        rf"The total time is {total:,} hours, so the likelihood is $\lambda^3 "
                        rf"e^{{-{total}\lambda}}$.",
                    ),
                    (
                        1,
                        rf"The derivative of its logarithm, $3/\lambda - {total}$, is zero at "
                        "the maximum.",
                    ),
                    (
                        1,
                        f"The estimate of the MTTF is ${total}/3 = {total / 3:.0f}$ hours. (The "
                        f"mean of the three failure times, {times[::2].mean():.0f} hours, is "
                        "wrong.)",
                    ),
                ],
            ),
            Part(
                "Find a one-sided 90% lower confidence limit for the MTTF. The 90% point of the "
                f"chi-square distribution is {stats.chi2.ppf(0.9, 6):.2f} with 6 degrees of "
                f"freedom, and {quantile:.2f} with 8.",
                [
                    (
                        2,
                        "The test did not stop at a failure, so use $2r + 2 = 8$ degrees of "
                        "freedom.",
                    ),
                    (2, f"The limit is twice the total time, divided by {quantile:.2f}."),
                    (1, f"It is {2 * total / quantile:,.0f} hours."),
                ],
            ),
        ],
        chapters=(4,),
    )


def trend(draw: Draw) -> Question:
    end, ratio = 1000, draw.whole(3, 6)
    ages = np.sort(draw.rng.choice(np.arange(45, 100), 7, replace=False)) * 10
    z = (ages.mean() / end - 0.5) * np.sqrt(12 * 7)
    shape = 7 / np.log(end / ages).sum()
    scale = end / 7 ** (1 / shape)
    period = scale * (ratio / (shape - 1)) ** (1 / shape)
    fit = rl.fit_power_law(ages, end=end)
    plan = rl.replacement(fit, planned_cost=ratio, failure_cost=1, policy="minimal")
    rl.agree([z, shape, scale], [rl.trend_test(ages, end=end).statistic, fit.shape, fit.scale])
    rl.agree(period, plan.period, rtol=1e-6)
    return Question(
        f"A wheel loader is now {end:,} days old. It failed at the ages of {listed(ages)} days. "
        "Assume that repairs are minimal.",
        [
            Part(
                "Use the Laplace test to look for a trend in either direction, at the 5% level. "
                "The 97.5% point of the standard normal distribution is 1.96.",
                [
                    (1, f"The mean age at failure is {ages.mean():.1f} days."),
                    (
                        2,
                        rf"The statistic is $Z = ({ages.mean() / end:.4f} - 1/2)\sqrt{{12 \times "
                        f"7}} = {z:.2f}$.",
                    ),
                    (
                        2,
                        "This is above 1.96, so a constant rate is rejected."
                        if z > 1.96
                        else "This is below 1.96, so a constant rate is not rejected. "
                        "That does not prove that the rate is constant.",
                    ),
                ],
            ),
            Part(
                "Fit a power-law process by maximum likelihood.",
                [
                    (1, rf"The sum $\sum \ln({end}/t_i)$ is {7 / shape:.3f}."),
                    (2, rf"The shape is $\hat\beta = 7/{7 / shape:.3f} = {shape:.2f}$."),
                    (2, rf"The scale is $\hat\eta = {end}/7^{{1/\hat\beta}} = {scale:.0f}$ days."),
                ],
            ),
            Part(
                f"An overhaul makes the loader as good as new, and costs as much as {ratio} "
                "repairs. Derive the best period between overhauls for the fitted model. Give "
                "two reasons why this period is uncertain.",
                [
                    (
                        2,
                        "In units of one repair, the cost per day with the period $a$ is "
                        rf"$[{ratio} + (a/\eta)^\beta]/a$.",
                    ),
                    (
                        1,
                        rf"Its derivative is zero at $a = \eta\,[{ratio}/(\beta - "
                        r"1)]^{1/\beta}$.",
                    ),
                    (1, f"The best period is {period:,.0f} days."),
                    (
                        2,
                        "One mark each for two of these reasons. With seven failures, the "
                        "standard error of the shape is about 40%. No overhaul has been "
                        "observed. The repairs may not be minimal.",
                    ),
                ],
            ),
        ],
        chapters=(3, 17),
    )


def promise(draw: Draw) -> Question:
    n, up, down = draw.whole(5, 9), draw(9000, 15000, 2), draw(50, 80, 2)
    quantile = stats.f.ppf(0.95, 2 * n, 2 * n)
    low = 1 / (1 + quantile * down / up)
    rl.agree(low, rl.estimate_availability([up / n] * n, [down / n] * n, confidence=0.9).low)
    return Question(
        f"A radio link was observed for {n} complete cycles. This number was chosen in advance. "
        f"In total the link was up for {up:,g} hours and down for {down:g} hours. Its owner "
        "promises an availability of at least 0.99. In parts (a) and (b), assume that all times "
        "are independent and exponential.",
        [
            Part(
                r"Estimate the availability. Let $q$ be the ratio of MTTR to MTTF, and let $\hat "
                r"q$ be its estimate. Find the distribution of $\hat q/q$.",
                [
                    (1, f"The estimate is ${up:g}/{up + down:g} = {up / (up + down):.4f}$."),
                    (
                        2,
                        f"Twice each total, divided by the true mean, is chi-square with {2 * n} "
                        "degrees of freedom.",
                    ),
                    (
                        2,
                        r"The totals are independent, so $\hat q/q$ has the F distribution with "
                        f"{2 * n} and {2 * n} degrees of freedom.",
                    ),
                ],
            ),
            Part(
                "Do the data show, with one-sided 95% confidence, that the promise is kept? The "
                f"95% point of the distribution in (a) is {quantile:.2f}.",
                [
                    (
                        2,
                        rf"The upper limit for $q$ is ${quantile:.2f}\,\hat q = "
                        f"{quantile * down / up:.4f}$.",
                    ),
                    (1, f"The lower limit for $A = 1/(1 + q)$ is {low:.5f}."),
                    (
                        2,
                        "This is above 0.99, so the data show that the promise is kept."
                        if low > 0.99
                        else "This is below 0.99, so the data do not show that the promise is "
                        "kept. They also do not show that it is broken.",
                    ),
                ],
            ),
            Part(
                "Give two features of a real outage log that would make the true confidence less "
                "than 95%. Explain each.",
                [
                    (
                        1,
                        "Names one of these: a few very long repairs; a trend; dependent "
                        "outages; unfinished outages left out; observation stopped when the "
                        "result looked good.",
                    ),
                    (
                        1,
                        "Explains it. For example, a short record often contains none of the "
                        "rare long repairs, so the limit is too optimistic.",
                    ),
                    (1, "Names a second feature."),
                    (1, "Explains the second feature."),
                ],
            ),
        ],
        chapters=(5, 6, 10),
    )


def replace_early(draw: Draw) -> Question:
    life, planned, ratio = draw(2000, 6000, 2), draw(100, 300, 1), draw.whole(4, 9)
    k = ratio - 1
    share = np.sqrt((np.sqrt(9 * ratio**2 + 12 * k) - 3 * ratio) / (2 * k))
    cost = planned * (1 + k * share**2) / (life * (share - share**3 / 3))
    plan = rl.replacement(
        stats.powerlaw(2, scale=life), planned_cost=planned, failure_cost=ratio * planned
    )
    to_failure = 1.5 * ratio * planned / life
    rl.agree([share * life, cost], [plan.period, plan.cost_rate], rtol=1e-6)
    rl.agree(to_failure, plan.cost(np.inf), rtol=1e-6)
    return Question(
        r"The liner of a mill has the reliability $R(t) = 1 - (t/b)^2$ for $0 \le t \le b$, "
        f"where $b = {life:g}$ hours. A planned replacement costs £{planned:g}. A replacement "
        f"after a failure costs £{ratio * planned:,g} in total.",
        [
            Part(
                "Find the hazard. Find the cost per hour if the liner is replaced only when it "
                "fails.",
                [
                    (2, "The hazard is $h = -R'/R = 2t/(b^2 - t^2)$, which increases with age."),
                    (
                        2,
                        f"The MTTF is the integral of $R$, which is $2b/3 = {2 * life / 3:.0f}$ "
                        "hours.",
                    ),
                    (
                        1,
                        f"The cost of one failure, divided by the MTTF, is £{to_failure:.3f} per "
                        "hour.",
                    ),
                ],
            ),
            Part(
                "The liner is now replaced at the age $xb$, or earlier if it fails. Derive the "
                "cost per hour. Find the best age, and the cost per hour at that age.",
                [
                    (
                        2,
                        rf"The expected cost of a cycle is ${planned:g}\,R + "
                        rf"{ratio * planned:g}\,F = {planned:g}\,(1 + {k}x^2)$.",
                    ),
                    (
                        2,
                        r"The expected length of a cycle is $\int_0^{xb} R(t)\,dt = b\,(x - "
                        "x^3/3)$. The cost per hour is the cost of a cycle divided by this "
                        "length.",
                    ),
                    (
                        2,
                        f"Its derivative is zero where ${k}x^4 + {3 * ratio}x^2 = 3$, which is a "
                        "quadratic equation in $x^2$.",
                    ),
                    (1, f"So $x = {share:.3f}$, and the best age is {share * life:,.0f} hours."),
                    (1, f"The cost is then £{cost:.3f} per hour."),
                ],
            ),
        ],
        chapters=(1, 16),
    )


def transformers(draw: Draw) -> Question:
    early, first, late, second, third, last = np.cumsum(draw.rng.integers(2, 7, 6))
    others = draw.whole(2, 5)
    at_risk = others + np.array([2, 3, 2])
    survival, naive = np.cumprod(1 - 1 / at_risk), 1 - 3 / (others + 4)
    times, entry = [first, second, third, last, last], [0, early, late, late, 0]
    data = times, [1, 1, 1, 0, 0], [1, 1, 1, 1, others]
    rl.agree(survival, rl.kaplan_meier(*data, entry=entry).survival)
    rl.agree(naive, rl.kaplan_meier(*data).survival[-1])

    celsius = np.array([10 * draw.whole(19, 21), 10 * draw.whole(15, 17), 10 * draw.whole(10, 12)])
    hot, warm = draw(500, 900, 2), draw(3000, 6000, 2)
    x = 11605 / (celsius + 273.15)
    energy = np.log(warm / hot) / (x[1] - x[0])
    in_service = warm * np.exp(energy * (x[2] - x[1]))
    # An exponential fit to one life at each temperature passes through both lives.
    line = rl.fit("exponential", [hot, warm], covariates={"x": x[:2]})
    rl.agree(in_service, line.at(x=x[2]).distribution.mean(), rtol=1e-5)
    return Question(
        "A company studies the life of its transformers, from its records and from a test. A "
        "transformer that failed before the records began is not in them.",
        [
            Part(
                f"Transformer A was observed from new, and failed at the age of {first} years. B "
                f"entered the records at the age of {early}, and failed at {second}. C and D "
                f"entered at {late}. C failed at {third}, and D is still working at {last}. "
                f"Another {others} were observed from new, and are still working at {last}. "
                "Find the Kaplan-Meier estimate after each failure. What would the last estimate "
                "be if you ignored the late entry, and why is that wrong?",
                [
                    (
                        2,
                        "A unit is at risk only after its entry. The numbers at risk are "
                        f"{listed(at_risk)}.",
                    ),
                    (2, f"The estimates are {listed(survival, '.3f')}."),
                    (1, f"Ignoring the late entry gives {naive:.3f}."),
                    (
                        1,
                        f"This is too high. C and D are counted as survivors at the age of "
                        f"{first}, but they would not be in the records if they had failed then.",
                    ),
                ],
            ),
            Part(
                f"In an accelerated test, the insulation has a Weibull scale of {hot:g} hours at "
                f"{celsius[0]} °C, and {warm:,g} hours at {celsius[1]} °C. Use the Arrhenius "
                f"law to find the activation energy, and the scale at {celsius[2]} °C. Give one "
                "assumption that this test cannot check. Use $1/k_B = 11{,}605$ kelvin per eV.",
                [
                    (
                        1,
                        r"With $\Theta$ in kelvin, the three values of $1/(k_B\Theta)$ are "
                        f"{listed(x, '.3f')}.",
                    ),
                    (2, rf"So $E_a = \ln({warm:g}/{hot:g})/{x[1] - x[0]:.3f} = {energy:.3f}$ eV."),
                    (
                        2,
                        f"The acceleration factor from {celsius[2]} to {celsius[1]} °C is "
                        f"{in_service / warm:.1f}. The scale is about "
                        f"{round(in_service, -2):,.0f} hours.",
                    ),
                    (
                        1,
                        "Either of these: the same mechanism causes the failures in service; the "
                        "Arrhenius law holds, although a line always fits two temperatures.",
                    ),
                ],
            ),
        ],
        chapters=(15,),
    )


def two_modes(draw: Draw) -> Question:
    mean, shape, scale = draw(15, 30, 2), draw(2.5, 3.5, 2), draw(8, 11, 2)
    ages = np.array([draw.whole(1, 2), draw.whole(6, 8)])
    counts = np.array([10 * draw.whole(8, 15), 10 * draw.whole(3, 6)])

    def cumulative(t: Any) -> Any:
        return t / mean + (t / scale) ** shape

    equal = scale * (scale / (shape * mean)) ** (1 / (shape - 1))
    steps = cumulative(ages + 1) - cumulative(ages)
    p = -np.expm1(-steps)
    expected, sd = counts @ p, np.sqrt(counts @ (p * (1 - p)))
    seal, impeller = rl.exponential(mean=mean), rl.weibull(shape=shape, scale=scale)
    pump = rl.series(rl.Component("seal", life=seal), rl.Component("impeller", life=impeller))
    rl.agree(np.exp(-cumulative(5)), pump.reliability(5))
    rl.agree(rl.hazard(impeller, equal), rl.hazard(seal, equal))
    chances = 1 - pump.reliability(ages + 1) / pump.reliability(ages)
    groups = [stats.binom.pmf(range(n + 1), n, x) for n, x in zip(counts, chances, strict=True)]
    total = stats.rv_discrete(values=(range(counts.sum() + 1), np.convolve(*groups)))
    rl.agree([expected, sd], [total.mean(), total.std()], rtol=1e-8)

    b10, longer = 1000 * draw.whole(4, 8), draw(1.4, 1.9, 2)
    needed = np.log(0.1) / (longer**shape * np.log(0.9))
    borderline = rl.weibull(shape=shape, scale=b10 / stats.weibull_min.ppf(0.1, shape))
    passes = borderline.sf(longer * b10) ** np.arange(30)
    rl.agree(np.ceil(needed), np.argmax(passes <= 0.1))
    return Question(
        "A pump fails when its seal leaks or its impeller wears out, and is then removed. The two "
        f"modes are independent. The seal's life is exponential, with a mean of {mean:g} years. "
        f"The impeller's life is Weibull, with shape {shape:g} and scale {scale:g} years.",
        [
            Part(
                "Find the probability that a new pump lasts 5 years. From what age does the "
                "impeller have the higher hazard?",
                [
                    (
                        2,
                        "The modes are in series, so their cumulative hazards add: "
                        f"$H(t) = t/{mean:g} + (t/{scale:g})^{{{shape:g}}}$.",
                    ),
                    (1, f"So $R(5) = e^{{-{cumulative(5):.4f}}} = {np.exp(-cumulative(5)):.3f}$."),
                    (
                        2,
                        rf"The hazard $(\beta/\eta)(t/\eta)^{{\beta - 1}}$ equals $1/{mean:g}$ at "
                        f"{equal:.2f} years.",
                    ),
                ],
            ),
            Part(
                f"Today {counts[0]} working pumps have the age {ages[0]}, and {counts[1]} have the "
                f"age {ages[1]}, in years. Find the mean and the standard deviation of the number "
                "of them that fail in the next year. Why would a prediction interval from this "
                "standard deviation be too narrow in practice?",
                [
                    (
                        2,
                        f"In the next year, $H$ rises by {listed(steps, '.4f')}. So the "
                        f"probabilities of failure are {listed(p, '.4f')}.",
                    ),
                    (1, f"The mean is the sum of $p$ over all the pumps, {expected:.1f}."),
                    (2, f"The variance is the sum of $p(1 - p)$. Its square root is {sd:.2f}."),
                    (1, "The parameters are estimates, and their error is left out."),
                ],
            ),
            Part(
                "An impeller for abrasive slurry has the same Weibull shape. A zero-failure test "
                f"must show, with 90% confidence, that its B10 life is at least {b10:,} hours. "
                f"Each impeller will run for {longer * b10:,.0f} hours. How many are needed?",
                [
                    (
                        2,
                        "If the B10 life is exactly the required one, an impeller survives the "
                        f"test with probability $0.9^k$, where $k = {longer:g}^{{{shape:g}}} = "
                        f"{longer**shape:.3f}$.",
                    ),
                    (2, rf"We need $0.9^{{nk}} \le 0.1$, so $n \ge {needed:.2f}$."),
                    (1, f"Round up: the test needs {np.ceil(needed):.0f} impellers."),
                ],
            ),
        ],
        chapters=(2, 12, 20),
    )


def brakes(draw: Draw) -> Question:
    new, limit, age = draw.whole(18, 22), draw.whole(4, 6), 10 * draw.whole(9, 14)
    readings = new - np.cumsum(draw.rng.integers([20, 4, 4], [35, 15, 15])) / 10
    lives = age * (new - limit) / (new - readings)
    median = np.exp(np.log(lives).mean())
    paths = [np.polynomial.Polynomial.fit([0, age], [new, x], 1) - limit for x in readings]
    rl.agree(lives, [optimize.brentq(path, 0, 1e4) for path in paths])
    rl.agree(median, rl.fit("lognormal", lives).distribution.median(), rtol=1e-6)

    interval, detect = 10 * draw.whole(2, 4), draw(0.7, 0.9, 1)
    share = draw.whole(2, 8) / 10
    warning, miss = round((1 + share) * interval), 1 - detect
    fails = (1 - share) * miss + share * miss**2

    def all_miss(start: float) -> float:
        visits = interval * np.arange(1, 4)
        return miss ** np.sum(visits < start + warning)

    mean = integrate.quad(all_miss, 0, interval, points=[2 * interval - warning])[0] / interval
    rl.agree(fails, mean)
    return Question(
        "The brake of a hoist has pads that wear and a disc that can crack.",
        [
            Part(
                f"A pad is {new} mm thick when new, and has failed at {limit} mm. Each pad wears "
                f"at its own constant speed. At the age of {age} days, three pads are "
                f"{listed(readings, '.1f')} mm thick. Find their pseudo failure times, and the "
                "remaining life of the thinnest. Fit a lognormal life, and give its median.",
                [
                    (
                        3,
                        f"A pad can lose {new - limit} mm. Dividing this by each speed gives "
                        f"{listed(lives, '.0f')} days.",
                    ),
                    (1, f"The thinnest has {lives[-1] - age:.0f} days left."),
                    (
                        2,
                        f"The mean of the logarithms is {np.log(median):.3f}, so the median is "
                        f"{median:.0f} days.",
                    ),
                ],
            ),
            Part(
                f"A crack in the disc has a P-F interval of exactly {warning} days. The disc is "
                f"inspected every {interval} days, and a crack is equally likely to become visible "
                "at any time between two inspections. Each inspection finds a visible crack with "
                f"probability {detect:g}, independently. Find the probability that a crack is not "
                "found before the disc fails.",
                [
                    (2, "Either one or two inspections fall in the P-F interval."),
                    (2, f"There are two with probability ${warning}/{interval} - 1 = {share:g}$."),
                    (
                        2,
                        rf"All of them miss with probability ${1 - share:g} \times {miss:g} + "
                        rf"{share:g} \times {miss:g}^2 = {fails:.3f}$.",
                    ),
                ],
            ),
        ],
        chapters=(22,),
    )


QUESTIONS = [censored, transformers, two_modes, trend, promise, replace_early, brakes]
