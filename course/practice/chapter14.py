"""Hidden failures and proof tests"""

from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw

RARE = 1e-5  # at rates this many times as large, the simplified formulas are almost exact
PEAK = "This is the unavailability just before a test. The PFD is the mean over the interval."


def _channels(count: int, rate: float, tau: float) -> list[rl.Component]:
    """Return channels whose hidden failures are rarer by the factor RARE."""
    return [rl.Component(str(i), mttf=1 / (RARE * rate), test_interval=tau) for i in range(count)]


def _pfd(rate: float, tau: float) -> float:
    return float(_channels(1, rate, tau)[0].mean_unavailability()) / RARE


def one_channel(draw: Draw) -> Short:
    """The PFD of one sensor"""
    rate, coverage, tau = draw(1e-6, 5e-6, 2), draw.whole(60, 90), 2190 * draw.whole(1, 4)
    hidden = rate * (1 - coverage / 100)
    task = Draft(f"""A sensor has dangerous failures at the rate {rate} an hour, and a diagnostic
    coverage of {coverage}%. It gets a perfect proof test every {tau} hours. Find its PFD by the
    simplified formula, ignoring repair times.""")
    pfd = task.answer(hidden * tau / 2, "probability")
    task.worked = rf"""Only the undetected failures stay hidden, so
    $\lambda_\mathrm{{DU}} = {1 - coverage / 100} \times {rate} = {hidden}$ an hour. The PFD is
    $\lambda_\mathrm{{DU}}\tau/2 = {pfd}$."""
    task.mistake(2 * pfd, PEAK)
    task.mistake(rate * tau / 2, "Use only the failures that are not detected.")
    return task.checked_by(lambda: _pfd(rate, tau) - _pfd(rate * coverage / 100, tau))


def longest_interval(draw: Draw) -> Short:
    """The longest test interval"""
    rate, target = draw(4e-7, 2e-6, 2), draw.whole(2, 8) / 1000
    task = Draft(f"""A valve has hidden failures at the rate {rate} an hour. Its PFD must not exceed
    {target}. Tests are perfect, and repairs take no time. By the simplified formula, what is the
    longest allowed interval between proof tests, in hours?""")
    tau = task.answer(2 * target / rate, "time")
    task.worked = rf"""Set $\lambda_\mathrm{{DU}}\tau/2$ equal to the target. Then
    $\tau = 2 \times {target}/({rate}) = {tau}$ hours."""
    task.mistake(tau / 2, "A hidden failure lasts only half an interval on average.")
    return task.checked_by(lambda: brentq(lambda t: _pfd(rate, t) - target, 100, 1e5, rtol=1e-6))


def two_out_of_three(draw: Draw) -> Short:
    """Voting two out of three"""
    rate, tau = draw(0.005, 0.02, 2), draw.whole(2, 4)
    task = Draft(f"""Three independent sensors vote 2oo3. Each has {rate} hidden failures a year.
    All get a perfect test together every {tau} years. Find the group's PFD by the simplified
    formula.""")
    pfd = task.answer((rate * tau) ** 2, "probability")
    task.worked = rf"""There are three pairs of sensors, and the mean of $t^2$ over an interval is
    $\tau^2/3$. So the PFD is
    $3(\lambda_\mathrm{{DU}}\tau)^2/3 = ({rate} \times {tau})^2 = {pfd}$."""
    task.mistake(
        0.75 * pfd, "You averaged each sensor first. Combine the sensors, and then average."
    )
    task.mistake(pfd / 3, "This is for 1oo2. In 2oo3, any of three pairs can fail.")
    task.mistake(3 * pfd, PEAK)
    return task.checked_by(
        lambda: rl.k_of_n(2, *_channels(3, rate, tau)).mean_unavailability() / RARE**2
    )


def common_cause(draw: Draw) -> Short:
    """A pair with a common cause"""
    rate, beta = draw(0.02, 0.06, 2), draw.whole(3, 10) / 100
    own, common = ((1 - beta) * rate) ** 2 / 3, beta * rate / 2

    def from_the_diagram() -> float:
        # Rarer by RARE twice, the common cause keeps its share beside the two independent failures.
        cause = rl.Component("common cause", mttf=1 / (RARE**2 * beta * rate), test_interval=1)
        pair = rl.parallel(*_channels(2, rate - beta * rate, 1))
        return float(rl.series(pair, cause).mean_unavailability()) / RARE**2

    task = Draft(rf"""Two valves vote 1oo2. Each has {rate} hidden failures a year, with
    $\beta = {beta}$. Both get a perfect test together once a year. Find the PFD by the simplified
    formula.""")
    pfd = task.answer(own + common, "probability")
    task.worked = rf"""Independent failures give
    $[(1 - \beta)\lambda_\mathrm{{DU}}\tau]^2/3 = {own}$. The common cause gives
    $\beta\lambda_\mathrm{{DU}}\tau/2 = {common}$. The sum is {pfd}."""
    task.mistake(rate**2 / 3, "This ignores the common cause.")
    task.mistake(common, "Add the term for independent failures.")
    task.mistake(own + 2 * common, "A common cause failure also lasts only half an interval.")
    return task.checked_by(from_the_diagram)


def spurious_trips(draw: Draw) -> Short:
    """Spurious trips of a voted group"""
    rate, mttr = draw(2e-6, 9e-6, 2), draw.whole(6, 24)
    sensors = [rl.Component(name, mttf=1 / rate, mttr=RARE * mttr) for name in "ABC"]
    task = Draft(f"""Three sensors vote 2oo3. Each has safe failures at the rate {rate} an hour,
    with no common cause. These are noticed at once, and repaired in {mttr} hours on average. What
    is the approximate rate of spurious trips, per year of 8760 hours?""")
    trips = task.answer(8760 * 6 * rate**2 * mttr, "rate")
    task.worked = rf"""One of three must fail, and then one of the other two during the repair. The
    rate is $3\lambda_\mathrm{{S}} \times 2\lambda_\mathrm{{S}}\,\mathrm{{MTTR}} = {trips / 8760}$
    an hour, or {trips} a year."""
    task.mistake(8760 * 3 * rate, "One false signal does not trip a 2oo3 group.")
    task.mistake(trips / 2, "Either of the two other sensors can be the second to fail.")
    task.mistake(trips / 8760, "This is the rate per hour.")
    return task.checked_by(lambda: 8760 * rl.k_of_n(2, *sensors).failure_frequency() / RARE)


def imperfect_test(draw: Draw) -> Short:
    """An imperfect proof test"""
    rate, coverage, overhaul = draw(0.002, 0.008, 2), draw.whole(70, 95), draw.whole(6, 15)
    a, b = rate * coverage / 100, rate * (1 - coverage / 100) * overhaul
    task = Draft(f"""A valve has {rate} hidden failures a year. A yearly proof test has a coverage
    of {coverage}%. The failures that it misses remain until the overhaul, which is done every
    {overhaul} years. Find the PFD by the simplified formula.""")
    pfd = task.answer((a + b) / 2, "probability")
    task.worked = rf"""Here $a = c\lambda_\mathrm{{DU}}\tau = {a}$ and
    $b = (1 - c)\lambda_\mathrm{{DU}}L = {b}$. Each kind of failure lasts half of its own interval
    on average, so the PFD is $(a + b)/2 = {pfd}$."""
    task.mistake(rate / 2, "This assumes a perfect test.")
    task.mistake(a / 2, "Add the failures that are missed.")
    return task.checked_by(lambda: _pfd(a, 1) + _pfd(rate - a, overhaul))


def high_demand(draw: Draw) -> Short:
    """The PFH of a pair"""
    rate, tau = draw(1e-6, 5e-6, 2), 2190 * draw.whole(1, 4)
    task = Draft(f"""Two independent channels vote 1oo2 in high-demand mode. Each has hidden
    failures at the rate {rate} an hour. Both get a perfect test together every {tau} hours. Find
    the PFH by the simplified formula, per hour.""")
    pfh = task.answer(rate**2 * tau, "rate")
    task.worked = rf"""Just before a test, both are down with probability
    $(\lambda_\mathrm{{DU}}\tau)^2 = {pfh * tau}$. Dividing by $\tau$ gives a PFH of {pfh} an
    hour."""
    task.mistake(pfh * tau / 3, "This is the PFD. The PFH is a frequency.")
    task.mistake(pfh / 3, "Use the unavailability just before the test, and not its mean.")
    return task.checked_by(
        lambda: rl.parallel(*_channels(2, rate, tau)).unavailability(tau) / RARE**2 / tau
    )


def safe_failure_fraction(draw: Draw) -> Short:
    """The safe failure fraction"""
    safe, dangerous, coverage = draw.whole(2, 6), draw.whole(5, 9), 5 * draw.whole(12, 18)
    detected = dangerous * coverage / 100

    def from_a_chain() -> float:
        # Of all the stays in "good", the share that end in a hidden failure.
        rates: dict[tuple[str, str], float] = {("good", "safe"): safe, ("safe", "good"): 1}
        rates |= {("good", "dangerous"): dangerous, ("dangerous", "good"): coverage}
        rates |= {("dangerous", "hidden"): 100 - coverage, ("hidden", "good"): 1}
        every = rl.MarkovModel.from_transitions(rates, up=["good"])
        hidden = rl.MarkovModel.from_transitions(rates, up=["good", "safe", "dangerous"])
        return float(1 - hidden.failure_frequency() / every.failure_frequency())

    task = Draft(f"""In a million hours, a sensor has on average {safe} safe failures and
    {dangerous} dangerous ones. Its diagnostic coverage is {coverage}%. What is its safe failure
    fraction, as a number between 0 and 1?""")
    fraction = task.answer((safe + detected) / (safe + dangerous), "probability")
    task.worked = f"""Of the dangerous failures, {detected} are detected. The share of all failures
    that are safe or detected is $({safe} + {detected})/({safe} + {dangerous}) = {fraction}$."""
    task.mistake(safe / (safe + dangerous), "The dangerous failures that are detected count too.")
    return task.checked_by(from_a_chain)
