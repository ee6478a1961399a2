"""The resit of the twelve-week course.

Each question has the chapters and the marks of the same question in the first exam.
"""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, stats

import relialib as rl
from course.formulas import YEAR
from course.problem import Draw
from course.question import Part, Question, listed
from relialib import plot


def belts(draw: Draw) -> Question:
    times = (draw.whole(25, 40) + np.cumsum(draw.rng.integers(5, 13, 7))) * 10
    failed = np.array([1, 0, 1, 1, 0, 1, 0], dtype=bool)
    ages, survival = times[failed], np.cumprod([6 / 7, 4 / 5, 3 / 4, 1 / 2])
    x, y = np.log(ages), np.log(-np.log(survival))
    shape = (y[-1] - y[0]) / (x[-1] - x[0])
    scale = np.exp(x[-1] - y[-1] / shape)
    error = survival[1] * np.sqrt(1 / 42 + 1 / 20)
    rl.agree(survival, rl.kaplan_meier(times, failed).survival)
    rl.agree(survival[[0, -1]], rl.weibull(shape=shape, scale=scale).sf(ages[[0, -1]]))
    steps = [stats.binom(n, 1 - 1 / n) for n in (7, 5)]  # the survivors at each failure
    rl.agree(error, survival[1] * np.hypot(*(step.std() / step.mean() for step in steps)))

    def probability_plot() -> Any:
        _, ax = plt.subplots(figsize=(5, 2.4))
        ax.plot(x[[0, -1]], y[[0, -1]])
        ax.plot(x, y, "ko")
        ax.set(xlabel=r"$\ln t$, with $t$ in hours", ylabel=r"$\ln(-\ln \hat R)$")
        return ax

    return Question(
        f"Seven drive belts were observed. Four broke, at {listed(ages, ',')} hours. The other "
        f"three were still good when their records ended, at {listed(times[~failed], ',')} hours.",
        [
            Part(
                r"A Weibull life has the reliability $R(t) = e^{-(t/\eta)^\beta}$. Derive its "
                r"hazard. Show that $\ln(-\ln R)$ is a straight line against $\ln t$.",
                [
                    (2, r"The hazard is $h = -R'/R$, which is the derivative of $-\ln R$."),
                    (1, r"So $h(t) = (\beta/\eta)(t/\eta)^{\beta - 1}$."),
                    (
                        2,
                        r"Taking logarithms twice gives $\ln(-\ln R) = \beta\ln t - \beta\ln\eta$.",
                    ),
                ],
            ),
            Part(
                r"Find the Kaplan-Meier estimate $\hat R$ just after each failure. Find its "
                "standard error just after the second failure.",
                [
                    (2, "The numbers at risk at the four failures are 7, 5, 4 and 2."),
                    (
                        3,
                        "Multiplying by $6/7$, $4/5$, $3/4$ and $1/2$ in turn gives "
                        f"{listed(survival, '.3f')}.",
                    ),
                    (
                        2,
                        rf"Greenwood's formula gives ${survival[1]:.3f}\sqrt{{1/42 + 1/20}} = "
                        f"{error:.3f}$.",
                    ),
                ],
            ),
            Part(
                "Sketch a Weibull probability plot of your four estimates. Use the straight line "
                r"through the first and last points to estimate $\beta$ and $\eta$. Does the line "
                "suggest that the belts wear out?",
                [
                    (
                        2,
                        rf"The points have $\ln t$ = {listed(x, '.3f')}. Their heights are "
                        f"{listed(f'${height:.3f}$' for height in y)}.",
                    ),
                    (1, rf"The slope is $\hat\beta = {shape:.2f}$."),
                    (
                        2,
                        rf"The height is 0 at $t = \eta$. So $\hat\eta$ = {scale:,.0f} hours.",
                    ),
                    (
                        1,
                        "Yes, because a shape above 1 means that the hazard rises with age.",
                    ),
                ],
                drawing=probability_plot,
            ),
        ],
        chapters=(1, 2, 4),
    )


def failed_start(draw: Draw) -> Question:
    mttf, mttr, c = draw(500, 900, 2), draw(20, 50, 2), draw(0.03, 0.09, 1)
    q = mttr / mttf
    two = q * (q + c) / 2
    u, first = two / (1 + q + two), mttf * (1 + (2 - c) * q) / (q + c)
    lam, mu = 1 / mttf, 1 / mttr
    starts, sticks = (1 - c) * lam, c * lam
    generator = [[-lam, starts, sticks], [mu, -mu - lam, lam], [0, 2 * mu, -2 * mu]]
    pair = rl.MarkovModel(generator, up=[0, 1])
    rl.agree([u, 2 * u / mttr], [pair.unavailability(), pair.failure_frequency()])
    rl.agree(first, pair.mttf())
    labels = {starts: r"$(1 - c)\lambda$", sticks: r"$c\lambda$", lam: r"$\lambda$"}
    labels |= {mu: r"$\mu$", 2 * mu: r"$2\mu$"}
    return Question(
        f"One compressor runs, with an MTTF of {mttf:g} hours. An identical one is in cold "
        "standby. When the running compressor fails, a waiting spare fails to start with "
        f"probability {c:g}, and then needs a repair too. A compressor that is repaired during an "
        "outage always starts. There are two technicians, and each repairs one compressor in "
        f"{mttr:g} hours on average. All times are exponential.",
        [
            Part(
                "Draw the state diagram, and write down the generator.",
                [
                    (1, "The state is the number of failed compressors. State 2 is down."),
                    (
                        2,
                        rf"Let $\lambda = 1/{mttf:g}$ and $c = {c:g}$. The rate from 0 to 1 is "
                        r"$(1 - c)\lambda$, from 0 to 2 it is $c\lambda$, and from 1 to 2 it is "
                        r"$\lambda$.",
                    ),
                    (1, rf"The rate from 1 to 0 is $\mu = 1/{mttr:g}$. From 2 to 1 it is $2\mu$."),
                    (
                        2,
                        r"The rows of the generator are $(-\lambda,\ (1 - c)\lambda,\ c\lambda)$, "
                        r"$(\mu,\ -\mu - \lambda,\ \lambda)$ and $(0,\ 2\mu,\ -2\mu)$.",
                    ),
                ],
                drawing=lambda: plot.state_diagram(pair, [(0, 0), (1, 0), (2, 0)], labels),
            ),
            Part(
                "Find the long-run down time in hours a year, and the mean length of an outage.",
                [
                    (
                        2,
                        r"The balance equations are $\lambda\pi_0 = \mu\pi_1$ and $c\lambda\pi_0 + "
                        r"\lambda\pi_1 = 2\mu\pi_2$.",
                    ),
                    (
                        2,
                        f"The probabilities are in the ratio $1 : {q:.5f} : {two:.6f}$. So $U = "
                        f"{u:.6f}$, which is {YEAR * u:.1f} hours a year.",
                    ),
                    (
                        2,
                        rf"An outage ends at the rate $2\mu$, so it lasts {mttr / 2:g} hours on "
                        "average.",
                    ),
                ],
            ),
            Part(
                "Both compressors are good now. Find the mean time to the first outage.",
                [
                    (
                        3,
                        "Let $m_j$ be the mean time from state $j$ to state 2. First-step analysis "
                        r"gives $m_0 = 1/\lambda + (1 - c)m_1$ and $m_1 = (1 + \mu m_0)/(\lambda + "
                        r"\mu)$.",
                    ),
                    (2, r"So $m_0 = [(2 - c)\lambda + \mu]/[\lambda(\lambda + c\mu)]$."),
                    (1, f"This is {first:,.0f} hours."),
                ],
            ),
        ],
        chapters=(5, 7),
    )


def hospital(draw: Draw) -> Question:
    s, u, beta = draw(0.001, 0.003, 1), draw(0.03, 0.07, 1), draw(0.05, 0.15, 2)
    without_b, own = 1 - (1 - s) * (1 - u) ** 2, (1 - beta) * u
    exact, rare = (1 - u) * s + u * without_b, s + beta * u + 2 * own**2

    def blackout(generator: float, *causes: rl.Component) -> rl.System:
        a, b, c = (rl.Component(name, probability=generator) for name in "ABC")
        east = rl.parallel(a, b, name="no generator for the east wing")
        west = rl.parallel(b, c, name="no generator for the west wing")
        control = rl.Component("S", probability=s)
        return rl.series(east, west, control, *causes, name="a wing has no power")

    tree, common = blackout(u), rl.Component("common cause", probability=beta * u)
    rl.agree([exact, without_b], [tree.unavailability(), tree.unavailability(given={"B": 1})])
    rl.agree(s, tree.unavailability(given={"B": 0}))
    rl.agree(rare, blackout(own, common).unavailability(), rtol=u)  # the order of the overlaps
    return Question(
        "In a power cut, the east wing of a hospital needs generator A or generator B. The west "
        "wing needs B or C. Generator B can supply both wings at once. Both wings also need the "
        f"switchboard S. Each generator fails with probability {u:g}, and S fails with "
        f"probability {s:g}. In parts (a) and (b), these four failures are independent.",
        [
            Part(
                "Draw a fault tree for the top event that at least one wing has no power. List "
                "its minimal cut sets.",
                [
                    (2, "The top event is an OR gate, and the failure of S is one of its inputs."),
                    (2, "Each wing has an AND gate of its two generators. B appears in both."),
                    (2, "The minimal cut sets are $S$, $AB$ and $BC$."),
                ],
                drawing=lambda: plot.fault_tree(tree),
            ),
            Part(
                "Use pivotal decomposition to find the exact probability of the top event. Find "
                "the Birnbaum importance of B.",
                [
                    (1, f"If B works, only S matters, and the probability is {s:g}."),
                    (
                        2,
                        "If B has failed, A, C and S are in series. The probability is then $1 - "
                        rf"{1 - u:g}^2 \times {1 - s:g} = {without_b:.5f}$.",
                    ),
                    (
                        2,
                        rf"The top event has the probability ${1 - u:g} \times {s:g} + {u:g} "
                        rf"\times {without_b:.5f} = {exact:.5f}$.",
                    ),
                    (1, f"The importance of B is ${without_b:.5f} - {s:g} = {without_b - s:.4f}$."),
                ],
            ),
            Part(
                "The three generators share their fuel, so a common cause can stop them all. The "
                f"beta factor is {beta:g}, and each generator's total probability of failure is "
                "the same as before. Find the rare-event approximation of the probability of the "
                "top event. Name the single points of failure.",
                [
                    (
                        2,
                        rf"The common cause has the probability ${beta:g} \times {u:g} = "
                        f"{beta * u:.4g}$. Each independent failure has {own:.4g}.",
                    ),
                    (
                        3,
                        "The common cause is a fourth minimal cut set. The sum over all four is "
                        rf"${s:g} + {beta * u:.4g} + 2 \times {own:.4g}^2 = {rare:.5f}$.",
                    ),
                    (1, "The switchboard and the common cause are single points of failure."),
                ],
            ),
        ],
        chapters=(12, 13),
    )


def imperfect_test(draw: Draw) -> Question:
    rate, coverage, years = draw(4e-7, 9e-7, 2), draw.whole(80, 92) / 100, draw.whole(4, 6)
    found, missed = coverage * rate * YEAR, (1 - coverage) * rate * YEAR  # per year
    floor = missed * years / 2
    pfd, target = found / 2 + floor, float(f"{floor + found * draw(0.2, 0.35):.2g}")
    months = 24 * (target - floor) / found

    def unavailability(t: Any, interval: float = 1) -> Any:
        return -np.expm1(-found * (t % interval) - missed * (t % years))

    t = (np.arange(60_000) + 0.5) / 1000  # in years: a whole number of replacements
    rl.agree(pfd, unavailability(t).mean(), rtol=pfd)  # the neglected terms are of this order
    rl.agree(target, unavailability(t, months / 12).mean(), rtol=0.01)

    def saw_tooth() -> Any:
        shown = t[t < years + 2]
        _, ax = plt.subplots(figsize=(5, 2.2))
        ax.plot(shown, unavailability(shown))
        ax.set(xlabel="Time (years)", ylabel="Unavailability", xticks=range(years + 3))
        return ax

    return Question(
        rf"A shutdown valve has hidden failures at the rate $\lambda$ = {1e6 * rate:g} per million "
        f"hours. A fraction {coverage:g} of these failures are of a kind that its proof test "
        f"finds. The others remain until the valve is replaced, every {years} years. Tests and "
        "repairs take no time.",
        [
            Part(
                f"The valve is tested once a year. Sketch its unavailability over {years + 2} "
                "years. Find its mean probability of failure on demand (PFD).",
                [
                    (
                        2,
                        "The sketch rises almost linearly, and drops at each test. It returns to "
                        "zero only at the replacement.",
                    ),
                    (
                        2,
                        "A failure that the test finds stays hidden for half a year on average. "
                        f"Any other failure stays hidden for {years / 2:g} years on average.",
                    ),
                    (
                        2,
                        f"The two kinds have the rates {found:.6f} and {missed:.6f} a year. So "
                        f"the mean PFD is ${found / 2:.5f} + {floor:.5f} = {pfd:.5f}$.",
                    ),
                ],
                drawing=saw_tooth,
            ),
            Part(
                f"Find the longest test interval for which the mean PFD is at most {target:g}. "
                "Explain why no test interval can give a mean PFD of "
                f"{float(f'{0.6 * floor:.1g}'):g}.",
                [
                    (
                        2,
                        r"With a test every $\tau$ years, the mean PFD is "
                        rf"${found:.6f}\,\tau/2 + {floor:.6f}$.",
                    ),
                    (2, rf"So $\tau = {months / 12:.3f}$ years, or {months:.1f} months."),
                    (
                        2,
                        f"The failures that the test cannot find contribute {floor:.5f}, however "
                        "often the valve is tested.",
                    ),
                ],
            ),
        ],
        chapters=(14,),
    )


def bus(draw: Draw) -> Question:
    end, ages = 900, np.sort(draw.rng.choice(np.arange(35, 90), 5, replace=False)) * 10
    statistic = 2 * np.log(end / ages).sum()
    low, high = stats.chi2.ppf([0.025, 0.975], 10)
    test = rl.trend_test(ages, end=end, method="mil-hdbk-189")
    rl.agree([statistic, 10 / statistic], [test.statistic, rl.fit_power_law(ages, end=end).shape])

    shape, scale, q = draw(1.8, 2.6, 2), draw(400, 600, 2), draw(0.3, 0.6, 1)
    runs = [10 * draw.whole(35, 50), 10 * draw.whole(20, 30)]
    virtual = q * sum(runs)
    before, after = (virtual / scale) ** shape, ((virtual + 100) / scale) ** shape
    lasts = np.exp(before - after)
    old = np.exp((sum(runs) / scale) ** shape - ((sum(runs) + 100) / scale) ** shape)
    life = rl.weibull(shape=shape, scale=scale)

    def by_the_hazard(kept: float) -> float:
        age = 0.0
        for run in runs:  # the gearbox ages, and the repair takes back a part of that run
            age += run
            age -= (1 - kept) * run
        return np.exp(-integrate.quad(lambda t: rl.hazard(life, age + t), 0, 100)[0])

    rl.agree([lasts, old], [by_the_hazard(q), by_the_hazard(1)], rtol=1e-8)

    mean, planned, failure = 10 * draw.whole(20, 40), draw(3, 6, 1), draw(60, 90, 2)
    period = round(mean * draw(0.25, 0.4), -1)
    renewals = period / mean - (1 - np.exp(-4 * period / mean)) / 4
    cost = (planned + failure * renewals) / period
    lamp = rl.gamma(shape=2, scale=mean / 2)
    plan = rl.replacement(lamp, planned_cost=planned, failure_cost=failure, policy="block")
    rl.agree([cost, failure / mean], plan.cost([period, np.inf]), rtol=1e-4)
    return Question(
        f"A bus is now {end} days old. Its doors failed at the ages of {listed(ages)} days, and "
        "had a minimal repair each time.",
        [
            Part(
                "Use the MIL-HDBK-189 test to look for a trend in either direction, at the 5% "
                "level. Estimate the shape of a power-law process. The 2.5% and 97.5% points of "
                f"the chi-square distribution with 10 degrees of freedom are {low:.2f} and "
                f"{high:.2f}.",
                [
                    (2, rf"The statistic is $X^2 = 2\sum \ln({end}/t_i) = {statistic:.2f}$."),
                    (
                        2,
                        f"This is below {low:.2f}, so the test finds an increasing rate."
                        if statistic < low
                        else "This is between the two points, so the test finds no trend. Five "
                        "failures are too few to show that the rate is constant.",
                    ),
                    (
                        2,
                        rf"The estimate of the shape is $2 \times 5/X^2 = {10 / statistic:.2f}$. "
                        f"The unbiased estimate, {8 / statistic:.2f}, is also valid.",
                    ),
                ],
            ),
            Part(
                f"A new gearbox has a Weibull life with shape {shape:g} and scale {scale:g} days. "
                f"The gearbox of this bus ran for {runs[0]} days, was repaired, and ran for "
                f"another {runs[1]} days. It has just been repaired again. In Kijima's model I, "
                f"each run adds the fraction $q = {q:g}$ of its length to the virtual age. Find "
                "the probability that the gearbox runs for the next 100 days without failing. "
                "What would it be if both repairs were minimal?",
                [
                    (
                        1,
                        f"The virtual age is $v = {q:g} \\times {sum(runs)} = {virtual:g}$ days.",
                    ),
                    (
                        2,
                        "The probability is $R(v + 100)/R(v)$, with the Weibull reliability $R$.",
                    ),
                    (2, f"This is $e^{{{before:.4f} - {after:.4f}}} = {lasts:.3f}$."),
                    (2, f"With minimal repairs $v = {sum(runs)}$ days, which gives {old:.3f}."),
                ],
            ),
            Part(
                f"A lamp of the bus has an MTTF of {mean} days. Its renewal function is $$M(t) = "
                f"t/{mean} - (1 - e^{{-4t/{mean}}})/4.$$ A planned replacement costs £{planned:g}, "
                f"and a failure costs £{failure:g} in total. Find the cost per day of block "
                f"replacement every {period:g} days. Is this cheaper than replacing only at "
                "failure? Give one advantage of age replacement over block replacement.",
                [
                    (
                        2,
                        f"A period has $M({period:g}) = {renewals:.4f}$ failures on average.",
                    ),
                    (
                        2,
                        rf"The cost is $({planned:g} + {failure:g} \times {renewals:.4f})/"
                        f"{period:g}$, or £{cost:.3f} a day.",
                    ),
                    (
                        2,
                        f"Replacing only at failure costs ${failure:g}/{mean}$, or "
                        f"£{failure / mean:.3f} a day. Block replacement is cheaper.",
                    ),
                    (1, "Age replacement never discards a lamp that is almost new."),
                ],
            ),
        ],
        chapters=(3, 16, 17),
    )


def spare_drives(draw: Draw) -> Question:
    n, mttf, lead = draw.whole(30, 50), draw(15_000, 25_000, 2), draw(600, 900, 2)
    mean = n * lead / mttf
    none, one = np.exp(-mean), mean * np.exp(-mean)
    waiting = mean - 2 + 2 * none + one
    on_order = stats.poisson(n / mttf * lead)
    rl.agree(waiting, on_order.expect(lambda x: np.maximum(x - 2, 0)), rtol=1e-6)
    rl.agree(1 - none - one, on_order.sf(1), rtol=1e-6)
    mttr, wait = draw(10, 30, 2), round(0.95 * waiting * mttf / n)
    operational = mttf / (mttf + mttr + wait)
    rates = {("up", "waits"): 1 / mttf, ("waits", "repair"): 1 / wait, ("repair", "up"): 1 / mttr}
    rl.agree(operational, rl.MarkovModel.from_transitions(rates, up=["up"]).availability())

    present = draw.rng.choice(np.arange(300, 700), 5, replace=False)
    savings = draw.whole(15, 25) + draw.rng.choice(np.arange(-9, 10), 5, replace=False)
    point = stats.t.ppf(0.975, 4)
    half = point * savings.std(ddof=1) / np.sqrt(5)
    ends = savings.mean() - half, savings.mean() + half
    rl.agree(ends, stats.ttest_rel(present, present - savings).confidence_interval())
    return Question(
        f"A factory has {n} conveyors. The drive of each has an MTTF of {mttf:,g} hours. The store "
        "has a full stock of two spare drives, and orders a new one after each failure. The lead "
        f"times are independent, with a mean of {lead:g} hours.",
        [
            Part(
                f"Treat the failures as a Poisson process whose rate is that of all {n} drives "
                "running. Find the probability that the store has no drive on its shelf, and the "
                "mean number of conveyors that wait for a drive.",
                [
                    (
                        2,
                        "By Palm's theorem, the number $X$ on order is Poisson, with the mean "
                        rf"${n} \times {lead:g}/{mttf:g} = {mean:.3f}$.",
                    ),
                    (
                        2,
                        rf"The shelf is empty if $X \ge 2$. This has the probability $1 - "
                        f"{none:.4f} - {one:.4f} = {1 - none - one:.3f}$.",
                    ),
                    (
                        2,
                        r"The mean number that wait is the sum of $(x - 2)\Pr(X = x)$ over $x > "
                        rf"2$. It equals $\mathrm{{E}}[X] - 2 + 2\Pr(X = 0) + \Pr(X = 1) = "
                        f"{waiting:.3f}$. Adding the terms one by one is also valid.",
                    ),
                ],
            ),
            Part(
                "An engineer simulates the factory with stocks of two and of three, using common "
                "random numbers. In five histories, the yearly costs with two drives are "
                f"{listed(present)} thousand pounds. With three drives, the same histories cost "
                f"{listed(present - savings)} thousand pounds. Find a 95% confidence interval for "
                f"the mean saving. With so few histories, use {point:.2f} in the place of 1.96. "
                "Why do common random numbers help?",
                [
                    (2, f"The savings are {listed(savings)}. Their mean is {savings.mean():.1f}."),
                    (
                        2,
                        f"Their standard deviation is {savings.std(ddof=1):.2f}, so the half-width "
                        rf"is ${point:.2f} \times {savings.std(ddof=1):.2f}/\sqrt 5 = {half:.1f}$. "
                        f"The interval is {ends[0]:.1f} to {ends[1]:.1f} thousand pounds a year.",
                    ),
                    (
                        1,
                        "A bad year for one stock is also a bad year for the other. So the "
                        "differences vary much less than the costs.",
                    ),
                ],
            ),
            Part(
                f"Changing a drive takes {mttr:g} hours of work on average. In the simulation "
                f"with a stock of two, the mean wait for a drive is {wait:g} hours. Find the "
                "operational availability of a conveyor. Why is the inherent availability higher?",
                [
                    (
                        2,
                        f"The operational availability is ${mttf:g}/({mttf:g} + {mttr:g} + "
                        f"{wait:g}) = {operational:.4f}$.",
                    ),
                    (1, "The inherent availability counts only the hours of work as down time."),
                ],
            ),
        ],
        chapters=(18,),
    )


QUESTIONS = [belts, failed_start, hospital, imperfect_test, bus, spare_drives]
