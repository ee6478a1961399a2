"""The exam on system reliability.

Each solution uses the formulas that a student would use, and is checked by a second route.
"""

import itertools
import math
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, stats

import relialib as rl
from course.formulas import YEAR
from course.problem import Draw
from course.question import Part, Question, listed
from relialib import plot


def wear(draw: Draw) -> Question:
    shape, scale = draw(1.8, 3, 2), draw(4000, 9000, 2)
    b10 = scale * (-np.log(0.9)) ** (1 / shape)
    life = rl.weibull(shape=shape, scale=scale)
    rl.agree(b10, life.ppf(0.1))
    rl.agree(life.sf(b10 / 4 ** (1 / shape)) ** 4, 0.9)
    return Question(
        r"A coupling has the hazard $h(t) = (\beta/\eta)(t/\eta)^{\beta - 1}$, with $\beta = "
        rf"{shape:g}$ and $\eta = {scale:g}$ hours.",
        [
            Part(
                "Derive the reliability $R(t)$, and find the B10 life.",
                [
                    (
                        1,
                        "The hazard is $h = -R'/R$, so $R = e^{-H}$, where $H$ is the integral "
                        "of $h$.",
                    ),
                    (2, r"Integrating gives $H(t) = (t/\eta)^\beta$."),
                    (1, r"At the B10 life $R = 0.9$, so $t = \eta\,(-\ln 0.9)^{1/\beta}$."),
                    (1, f"The B10 life is {b10:,.0f} hours."),
                ],
            ),
            Part(
                "A shaft has four of these couplings, and stops when any one of them fails. They "
                "are all new at the start, and they fail independently. Find the B10 life of the "
                "shaft.",
                [
                    (2, "The couplings are in series, so the shaft has the reliability $R(t)^4$."),
                    (
                        2,
                        "This is a Weibull reliability with the same shape, and the scale "
                        r"$\eta/4^{1/\beta}$.",
                    ),
                    (1, f"The B10 life is {b10 / 4 ** (1 / shape):,.0f} hours."),
                ],
            ),
        ],
        chapters=(1, 2, 12),
    )


def spare(draw: Draw) -> Question:
    mttf, mttr = draw(400, 900, 2), draw(20, 50, 2)
    q = mttr / mttf
    u = q * q / (1 + q + q * q)
    pumps = rl.standby(mttf=mttf, mttr=mttr)
    rl.agree([u, u / mttr], [pumps.unavailability(), pumps.failure_frequency()])
    rates = {1 / mttf: r"$\lambda$", 1 / mttr: r"$\mu$"}
    return Question(
        "A pump has one cold spare and one repairer. Lives are exponential with a mean of "
        f"{mttf:g} hours. Repair times are exponential with a mean of {mttr:g} hours. All times "
        "are independent.",
        [
            Part(
                "Draw the state diagram, and find the long-run unavailability.",
                [
                    (
                        1,
                        "The diagram has three states: 0, 1 or 2 pumps have failed. The last is "
                        "down.",
                    ),
                    (
                        2,
                        rf"Each failure has the rate $\lambda = 1/{mttf:g}$, and each repair has "
                        rf"the rate $\mu = 1/{mttr:g}$.",
                    ),
                    (
                        2,
                        "The balance equations give probabilities in the ratio $1 : q : q^2$, "
                        rf"where $q = \lambda/\mu = {q:.4f}$.",
                    ),
                    (2, f"So $U = q^2/(1 + q + q^2) = {u:.5f}$."),
                ],
                drawing=lambda: plot.state_diagram(pumps, rate_labels=rates),
            ),
            Part(
                "Find the mean number of outages in a year, and the mean length of an outage.",
                [
                    (
                        2,
                        r"In the long run, outages begin as often as they end, at the rate $U\mu$.",
                    ),
                    (1, f"This is {YEAR * u / mttr:.2f} outages a year."),
                    (
                        2,
                        f"The repair time has no memory, so an outage lasts {mttr:g} hours on "
                        "average.",
                    ),
                ],
            ),
        ],
        chapters=(5, 7),
    )


def regular_repairs(draw: Draw) -> Question:
    mttf, mttr = draw(200, 400, 2), draw(20, 50, 2)
    q, sd = mttr / mttf, mttr / np.sqrt(2)
    u = 1 - 1 / (q + np.exp(-q))
    rl.agree(sd, rl.erlang(stages=2, mean=mttr).std())
    general = rl.GeneralStandby(life=rl.exponential(mean=mttf), repair=mttr)
    rl.agree(u, general.unavailability(), rtol=1e-8)
    staged = rl.standby(mttf=mttf, mttr=mttr, stages=2)
    rates = {1 / mttf: r"$\lambda$", 2 / mttr: r"$\nu$"}
    return Question(
        "A blower has one cold spare and one repairer. Lives are exponential with a mean of "
        f"{mttf:g} hours. A repair takes {mttr:g} hours on average, but its time is not "
        "exponential. All times are independent.",
        [
            Part(
                "Suppose that a repair has two exponential stages with the same mean. Draw the "
                "state diagram with its rates. Find the standard deviation of a repair time.",
                [
                    (
                        2,
                        "There are five states. In one, no blower has failed. In the others, one "
                        "or two have failed, and the repair is in its first or second stage.",
                    ),
                    (
                        2,
                        rf"A stage ends at the rate $\nu = 2/{mttr:g}$. A failure has the rate "
                        rf"$\lambda = 1/{mttf:g}$, and does not change the stage.",
                    ),
                    (
                        2,
                        rf"The variance is $2/\nu^2$, so the standard deviation is {sd:.1f} hours.",
                    ),
                ],
                drawing=lambda: plot.state_diagram(staged, rate_labels=rates),
            ),
            Part(
                f"Suppose instead that every repair takes exactly {mttr:g} hours. Use a renewal "
                "argument to find the long-run unavailability.",
                [
                    (
                        2,
                        "A cycle starts when a life $T$ and a repair $D$ begin together. It "
                        r"lasts $\max(T, D)$, and the system is up for $T$.",
                    ),
                    (
                        2,
                        r"The mean length of a cycle is $D + e^{-\lambda D}/\lambda = (q + "
                        rf"e^{{-q}})/\lambda$, where $q = \lambda D = {q:.4f}$.",
                    ),
                    (2, f"So $U = 1 - 1/(q + e^{{-q}}) = {u:.5f}$."),
                ],
            ),
        ],
        chapters=(8, 9),
    )


def records(draw: Draw) -> Question:
    n, up, down = draw.whole(4, 8), draw(6000, 9900, 2), draw(90, 200, 2)
    point = stats.f.ppf(0.9, 2 * n, 2 * n)
    worst = point * down / up
    found = rl.estimate_unavailability([up / n] * n, [down / n] * n, confidence=0.8)
    rl.agree(worst / (1 + worst), found.high)
    shape, hours = draw.whole(2, 4), 1000 * draw.whole(7, 12)
    mean = (shape + n) / (hours + up)

    def moment(power: int) -> float:
        rates = np.linspace(0, 10 * mean, 2001)
        weights = stats.gamma.pdf(rates, shape, scale=1 / hours) * stats.poisson.pmf(n, rates * up)
        return integrate.simpson(rates**power * weights, x=rates)

    rl.agree(mean, moment(1) / moment(0), rtol=1e-6)
    return Question(
        f"A compressor was observed for {n} complete cycles, a number chosen in advance. In total "
        f"it was up for {up:,g} hours and down for {down:g} hours. Its lives and repair times are "
        "independent and exponential.",
        [
            Part(
                "Find an exact one-sided 90% upper confidence limit for its unavailability. The "
                f"90% point of the F distribution is {stats.f.ppf(0.9, n, n):.2f} with {n} and {n} "
                f"degrees of freedom, and {point:.2f} with {2 * n} and {2 * n}.",
                [
                    (
                        1,
                        "The estimate of $q$, the ratio of MTTR to MTTF, is "
                        rf"$\hat q = {down / up:.5f}$.",
                    ),
                    (2, rf"The ratio $\hat q/q$ is F with {2 * n} and {2 * n} degrees of freedom."),
                    (2, rf"So the limit for $q$ is ${point:.2f}\,\hat q = {worst:.4f}$."),
                    (1, f"The limit for $U = q/(1 + q)$ is {worst / (1 + worst):.4f}."),
                ],
            ),
            Part(
                f"The prior for the failure rate is gamma, with the shape {shape} and the rate "
                f"{hours:,} hours. Derive the posterior, and find its mean.",
                [
                    (2, rf"The likelihood is proportional to $\lambda^{n} e^{{-{up:g}\lambda}}$."),
                    (
                        2,
                        "Its product with the prior is a gamma density, with the shape "
                        f"{shape + n} and the rate {hours + up:,g} hours.",
                    ),
                    (1, f"The posterior mean is their ratio, {mean:.6f} per hour."),
                ],
            ),
        ],
        chapters=(6, 8),
    )


def tree(draw: Draw) -> Question:
    mains, pump, engine = draw(0.02, 0.06, 1), draw(0.02, 0.05, 1), draw(0.05, 0.2, 1)
    second = 1 - (1 - pump) * (1 - engine)
    exact = mains * second + (1 - mains) * pump**2
    rare = pump**2 + mains * (pump + engine)
    chance = {"M": mains, "G": engine, "A": pump, "B": pump}
    m, g, a, b = (rl.Component(name, probability=p) for name, p in chance.items())
    no_a = rl.series(a, m, name="pump A does not run")
    no_b = rl.series(b, rl.parallel(m, g, name="no power for B"), name="pump B does not run")
    flood = rl.parallel(no_a, no_b, name="flood")
    rl.agree(exact, flood.unavailability())
    rl.agree(rare, sum(math.prod(chance[name] for name in cut) for cut in flood.cut_sets()))
    return Question(
        "Either of two pumps can prevent a flood in a basement during a storm. Pump A needs "
        "mains power. Pump B can use mains power or a generator. In a storm, each pump fails "
        f"with probability {pump:g}. Mains power fails with probability {mains:g}, and the "
        f"generator fails with probability {engine:g}. These four failures are independent.",
        [
            Part(
                "Draw a fault tree for a flood, and list its minimal cut sets.",
                [
                    (1, "The top event is an AND gate: neither pump runs."),
                    (
                        2,
                        "Write $A$, $B$, $M$ and $G$ for the failures of the pumps, mains power "
                        "and the generator. The two branches are $A + M$ and $B + MG$.",
                    ),
                    (
                        3,
                        "Multiply out, and use $MM = M$ and $MG + AMG = MG$. The minimal cut "
                        "sets are $AB$, $MB$ and $MG$.",
                    ),
                ],
                drawing=lambda: plot.fault_tree(flood),
            ),
            Part(
                "Find the exact probability of a flood, and its rare-event approximation.",
                [
                    (
                        1,
                        "Condition on the repeated event, $M$. (Inclusion-exclusion is also "
                        "valid.)",
                    ),
                    (
                        2,
                        f"Without mains power, the probability of a flood is {second:.4f}. With "
                        f"mains power, it is ${pump:g}^2$.",
                    ),
                    (
                        2,
                        rf"The exact probability is ${mains:g} \times {second:.4f} + "
                        rf"{1 - mains:g} \times {pump:g}^2 = {exact:.5f}$.",
                    ),
                    (
                        2,
                        f"The rare-event approximation is the sum over the cut sets, {rare:.5f}.",
                    ),
                ],
            ),
        ],
        chapters=(13,),
    )


def proof_test(draw: Draw) -> Question:
    rate, beta = draw(1e-6, 3e-6, 2), draw(0.03, 0.08, 1)
    x = rate * YEAR
    pair = ((1 - beta) * x) ** 2 / 3 + beta * x / 2

    def exact(count: int) -> float:
        mttf = 1 / rate / (1 - beta)
        own = [rl.Component(name, mttf=mttf, test_interval=YEAR) for name in "ab"[:count]]
        common = rl.Component("common cause", mttf=1 / rate / beta, test_interval=YEAR)
        return rl.series(rl.parallel(*own), common).mean_unavailability()

    rl.agree([x / 2, pair], [exact(1), exact(2)], rtol=x)  # the order of the neglected terms

    def saw_tooth() -> Any:
        years = np.linspace(0, 3, 1200, endpoint=False)
        _, ax = plt.subplots(figsize=(5, 2.2))
        ax.plot(years, -np.expm1(-x * (years % 1)))
        ax.axhline(x / 2, linestyle="--", color="grey")
        ax.text(3.2, x / 2, "mean PFD", verticalalignment="center")
        ax.set(xlabel="Time (years)", ylabel="Unavailability", xticks=range(4))
        return ax

    return Question(
        f"A trip switch has hidden failures at a rate of {1e6 * rate:g} per million hours. It "
        "has a proof test once a year. The test finds every failure, and tests and repairs take "
        "no time.",
        [
            Part(
                "Sketch the unavailability of the switch against time. Derive an approximate "
                "formula for its mean probability of failure on demand (PFD), and find its "
                "value.",
                [
                    (2, "The sketch rises almost linearly, and drops to zero at each test."),
                    (
                        2,
                        r"At a time $t$ after a test, the unavailability is $1 - e^{-\lambda t} "
                        r"\approx \lambda t$.",
                    ),
                    (
                        2,
                        r"Its mean over the test interval $\tau$ is $\lambda\tau/2 = "
                        f"{x / 2:.4f}$.",
                    ),
                ],
                drawing=saw_tooth,
            ),
            Part(
                "Two of these switches form a 1oo2 pair, and are tested at the same time. The "
                f"beta factor is {beta:g}. Find the mean PFD of the pair.",
                [
                    (
                        1,
                        r"Each switch fails alone at the rate $(1 - \beta)\lambda$. Both fail "
                        r"together at the rate $\beta\lambda$.",
                    ),
                    (
                        2,
                        r"The mean of $t^2$ is $\tau^2/3$, so independent failures contribute "
                        r"$[(1 - \beta)\lambda\tau]^2/3$.",
                    ),
                    (2, r"The common cause contributes $\beta\lambda\tau/2$."),
                    (1, f"The mean PFD is the sum, {pair:.6f}."),
                ],
            ),
        ],
        chapters=(14,),
    )


def _event_tree(ends: list[str]) -> Any:
    """Draw three barriers, of which the first must work and either of the others is enough."""
    _, ax = plt.subplots(figsize=(6.5, 2.4))
    ax.plot([0, 1], [1.1, 1.1], "k")
    forks = [(1, 2.2, 0, 2, 4), (2, 3, 1.5, 4, 3), (3, 2, 1, 4, 4)]
    for x, works, fails, works_to, fails_to in forks:
        ax.plot([works_to, x, x, fails_to], [works, works, fails, fails], "k")
        ax.text(x + 0.05, works + 0.08, "works")
        ax.text(x + 0.05, fails + 0.08, "fails")
    for x, name in enumerate(["Loss of cooling", "Power", "Quench", "Vent"]):
        ax.text(x + 0.5, 3.6, name, horizontalalignment="center")
    for y, end in zip((3, 2, 1, 0), ends, strict=True):
        ax.text(4.1, y, end, verticalalignment="center")
    ax.set(xlim=(0, 6), ylim=(-0.3, 4))
    ax.set_axis_off()
    return ax


def reactor(draw: Draw) -> Question:
    f, s = draw(0.1, 0.5, 1), draw(0.004, 0.009, 1)
    a, b = draw(0.03, 0.09, 1), draw(0.02, 0.08, 1)
    paths = f * np.array([(1 - s) * (1 - a), (1 - s) * a * (1 - b), (1 - s) * a * b, s])
    burst, sil = paths[2:].sum(), draw.whole(1, 3)
    tolerable = float(f"{burst * draw(0.25, 0.6) / 10**sil:.0e}")
    pfd = tolerable / burst
    power, quench, vent, trip = (
        rl.Component(name, probability=p) for name, p in zip("PQVT", (s, a, b, pfd), strict=True)
    )
    both = rl.parallel(rl.series(power, quench), rl.series(power, vent))
    rl.agree([burst, paths.sum()], [f * both.unavailability(), f])
    rl.agree([tolerable, sil], [f * rl.parallel(both, trip).unavailability(), -np.log10(pfd) // 1])
    mantissa, exponent = f"{tolerable:.0e}".split("e")
    ends = [f"{'burst' if i > 1 else 'safe'}, {x:.3g} a year" for i, x in enumerate(paths)]
    return Question(
        f"A chemical reactor loses its cooling {f:g} times a year on average. It then bursts, "
        "unless a quench system works or a vent opens. Both need the same power supply, which "
        f"fails on demand with probability {s:g}. With power, the quench fails with probability "
        f"{a:g}, and the vent fails independently with probability {b:g}.",
        [
            Part(
                "Draw an event tree, and find the frequency of a burst.",
                [
                    (2, "The tree asks about the power first, and then about the two safeguards."),
                    (
                        2,
                        f"Two sequences end in a burst. The loss of power has {paths[3]:.3g} a "
                        f"year, and the failure of both safeguards has {paths[2]:.3g} a year.",
                    ),
                    (2, f"The frequency of a burst is their sum, {burst:.3g} a year."),
                ],
                drawing=lambda: _event_tree(ends),
            ),
            Part(
                "The tolerable frequency of a burst is "
                rf"${mantissa} \times 10^{{{int(exponent)}}}$ a year. A new trip is to be an "
                "independent protection layer. Find the highest mean PFD that it may have, and its "
                "SIL. Could it use the same power supply? "
                r"SIL $n$ means $10^{-n-1} \le \mathrm{PFD} < 10^{-n}$.",
                [
                    (2, f"Divide the tolerable frequency by the result of (a): {pfd:.3g}."),
                    (2, f"This is in the range of SIL {sil}."),
                    (
                        2,
                        "No, if the trip needs that power to act. The loss of power alone would "
                        f"still cause {paths[3]:.3g} bursts a year.",
                    ),
                ],
            ),
        ],
        chapters=(19,),
    )


def island(draw: Draw) -> Question:
    u, v = draw(0.02, 0.06, 1), draw(0.07, 0.12, 2)
    peak, base, hours = 10 * draw.whole(16, 19), 10 * draw.whole(6, 9), 100 * draw.whole(4, 9)
    small = np.array([(1 - u) ** 2, 2 * u * (1 - u), u**2])
    table, capacity = np.convolve(small, [1 - v, 0, v]), 200 - 50 * np.arange(5)
    short = [table[capacity < load].sum() for load in (peak, base)]
    missing = [table @ np.maximum(load - capacity, 0) for load in (peak, base)]
    lolh, eue = np.array([short, missing]) @ [hours, YEAR - hours]
    loads = np.where(np.arange(YEAR) < hours, peak, base)
    totals = np.zeros(2)
    for down in itertools.product([False, True], repeat=3):
        gaps = loads - np.where(down, 0, [50, 50, 100]).sum()
        chance = np.where(down, [u, u, v], [1 - u, 1 - u, 1 - v]).prod()
        totals += chance * np.array([np.sum(gaps > 0), gaps[gaps > 0].sum()])
    rl.agree([lolh, eue], totals)
    return Question(
        f"An island has two generating units of 50 MW, each with the unavailability {u:g}, and one "
        f"of 100 MW, with the unavailability {v:g}. The units are independent. The load is {peak} "
        f"MW for {hours} hours a year, and {base} MW for the rest of the year.",
        [
            Part(
                "Find the capacity outage table.",
                [
                    (
                        2,
                        "The two small units have 0, 50 or 100 MW out, with the probabilities "
                        f"{listed(small, '.4f')}.",
                    ),
                    (
                        3,
                        "With the large unit, outages of 0, 50, 100, 150 and 200 MW have the "
                        f"probabilities {listed(table, '.6f')}.",
                    ),
                ],
            ),
            Part(
                "Find the loss of load hours (LOLH) and the expected unserved energy in a year.",
                [
                    (
                        2,
                        "The high load is not met if 50 MW or more are out, and the low load if "
                        f"150 MW or more are out. The probabilities are {listed(short, '.5f')}.",
                    ),
                    (1, f"Multiply by the hours and add. The LOLH is {lolh:.1f} hours a year."),
                    (2, f"The mean shortages at the two loads are {listed(missing, '.4g')} MW."),
                    (1, f"The expected unserved energy is {eue:,.0f} MWh a year."),
                ],
            ),
        ],
        chapters=(11,),
    )


def two_designs(draw: Draw) -> Question:
    n, saving = 100 * draw.whole(1, 3), draw(8, 14, 2)
    old, new, correlation = draw(100, 130, 2), draw(80, 99, 2), draw(0.9, 0.96, 2)
    apart = old**2 + new**2
    paired = apart - 2 * correlation * old * new
    half, needed = 1.96 * np.sqrt(paired / n), n * apart / paired
    # Two waves give histories with exactly these standard deviations and this correlation.
    angles, size = 2 * np.pi * np.arange(n) / n, np.sqrt(2 * (n - 1) / n)
    differences = size * (old * np.cos(angles) - new * np.cos(angles + np.arccos(correlation)))
    rl.agree(
        [half, half], 1.96 * np.array([stats.sem(differences), np.hypot(old, new) / needed**0.5])
    )
    return Question(
        f"An engineer simulates {n} histories of two designs of a plant, with common random "
        f"numbers. The mean yearly cost of the new design is lower by {saving:g} thousand pounds. "
        f"The yearly costs of the two designs have standard deviations of {old:g} and {new:g} "
        f"thousand pounds, and their correlation is {correlation:g}.",
        [
            Part(
                "Find a 95% confidence interval for the expected saving.",
                [
                    (
                        2,
                        rf"A paired difference has the variance ${old:g}^2 + {new:g}^2 - 2 \times "
                        rf"{correlation:g} \times {old:g} \times {new:g} = {paired:.0f}$.",
                    ),
                    (
                        2,
                        rf"The half-width is $1.96\sqrt{{{paired:.0f}/{n}}} = {half:.2f}$. The "
                        f"interval is {saving - half:.1f} to {saving + half:.1f} thousand pounds.",
                    ),
                ],
            ),
            Part(
                "With independent random numbers, about how many histories of each design would "
                "give an interval of the same width?",
                [
                    (1, f"The variance of a difference would be {apart:,.0f}."),
                    (
                        2,
                        "The number of histories is proportional to this variance, so it is about "
                        f"{round(needed, -1):,.0f}.",
                    ),
                ],
            ),
        ],
        chapters=(18,),
    )


QUESTIONS = [wear, spare, regular_repairs, records, tree, proof_test, reactor, island, two_designs]
