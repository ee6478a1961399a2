"""Hidden failures and proof tests"""

from scipy.optimize import brentq

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw

RARE = 1e-5  # at rates this many times as large, the simplified formulas are almost exact
PEAK = "This is the unavailability just before a test. The PFD is the mean over the interval."


def _voted(k: int, n: int, rate: float, tau: float) -> rl.System:
    """Return a group of channels whose hidden failures are rarer by the factor RARE."""
    channels = [rl.Component(str(i), mttf=1 / (RARE * rate), test_interval=tau) for i in range(n)]
    return rl.k_of_n(k, *channels)


def _pfd(rate: float, tau: float, k: int = 1, n: int = 1) -> float:
    return float(_voted(k, n, rate, tau).mean_unavailability()) / RARE ** (n - k + 1)


def _first_failure(safe: float, dangerous: float, coverage: float) -> rl.MarkovModel:
    """Return a chain that ends in an up state unless the first failure is hidden."""
    rates = {("new", "safe"): safe, ("new", "dangerous"): dangerous}
    rates |= {("dangerous", "detected"): coverage, ("dangerous", "hidden"): 100 - coverage}
    return rl.MarkovModel.from_transitions(rates, up=["new", "safe", "detected"])


def one_channel(draw: Draw) -> Short:
    """The PFD of one sensor"""
    rate, coverage, tau = draw(1e-6, 5e-6, 2), draw.whole(60, 90), 2190 * draw.whole(1, 4)
    hidden = rate * (1 - coverage / 100)
    task = Draft(f"""A sensor has dangerous failures at the rate {rate} an hour, and a diagnostic
    coverage of {coverage}%. It gets a perfect proof test every {tau} hours. Find its PFD by the
    simplified formula, ignoring repair times.""")
    pfd = task.answer(hidden * tau / 2, "probability")
    task.worked = rf"""The undetected failures have the rate
    $\lambda_\mathrm{{DU}} = (1 - {coverage / 100}) \times {rate} = {hidden}$ an hour. So the PFD is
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
    All get a perfect test together every {tau} years. Find the PFD by the simplified formula.""")
    pfd = task.answer((rate * tau) ** 2, "probability")
    task.worked = rf"""Each of the three pairs of sensors is down with the mean probability
    $(\lambda_\mathrm{{DU}}\tau)^2/3$. So the PFD is $3({rate} \times {tau})^2/3 = {pfd}$."""
    task.mistake(0.75 * pfd, "You averaged each sensor first. Combine them, and then average.")
    task.mistake(pfd / 3, "This is for 1oo2. In 2oo3, any of three pairs can fail.")
    task.mistake(3 * pfd, PEAK)
    return task.checked_by(lambda: _pfd(rate, tau, k=2, n=3))


def common_cause(draw: Draw) -> Short:
    """A pair with a common cause"""
    rate, beta = draw(0.02, 0.06, 2), draw.whole(3, 10) / 100
    own, common = ((1 - beta) * rate) ** 2 / 3, beta * rate / 2
    task = Draft(rf"""Two valves vote 1oo2. Each has {rate} hidden failures a year, with
    $\beta = {beta}$. Both get a perfect test together once a year. Find the PFD of the pair by the
    simplified formula.""")
    pfd = task.answer(own + common, "probability")
    task.worked = rf"""Independent failures give
    $[(1 - \beta)\lambda_\mathrm{{DU}}\tau]^2/3 = {own}$. The common cause gives
    $\beta\lambda_\mathrm{{DU}}\tau/2 = {common}$. The sum is {pfd}."""
    task.mistake(rate**2 / 3, "This ignores the common cause.")
    task.mistake(common, "Add the term for independent failures.")
    return task.checked_by(lambda: _pfd(rate - beta * rate, 1, n=2) + _pfd(beta * rate, 1))


def spurious_trips(draw: Draw) -> Short:
    """Spurious trips of a voted group"""
    rate, mttr = draw(2e-6, 9e-6, 2), draw.whole(6, 24)
    sensors = [rl.Component(name, mttf=1 / rate, mttr=RARE * mttr) for name in "ABC"]
    task = Draft(f"""Three independent sensors vote 2oo3. Each has safe failures at the rate {rate}
    an hour. These are noticed at once, and repaired in {mttr} hours on average. What is the
    approximate rate of spurious trips, per hour?""")
    trips = task.answer(6 * rate**2 * mttr, "rate")
    task.worked = rf"""One of three must fail, and then one of the other two during the repair. The
    rate is $3\lambda_\mathrm{{S}} \times 2\lambda_\mathrm{{S}}\,\mathrm{{MTTR}} = {trips}$."""
    task.mistake(3 * rate, "One false signal does not trip a 2oo3 group.")
    task.mistake(trips / 2, "Either of the two other sensors can be the second to fail.")
    return task.checked_by(lambda: rl.k_of_n(2, *sensors).failure_frequency() / RARE)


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
    $(\lambda_\mathrm{{DU}}\tau)^2 = {pfh * tau}$. Dividing by $\tau$ gives {pfh} an hour."""
    task.mistake(pfh * tau / 3, "This is the PFD. The PFH is a frequency.")
    task.mistake(pfh / 3, "Use the unavailability just before the test, and not its mean.")
    return task.checked_by(lambda: _voted(1, 2, rate, tau).unavailability(tau) / RARE**2 / tau)


def safe_failure_fraction(draw: Draw) -> Short:
    """The safe failure fraction"""
    safe, dangerous, coverage = draw.whole(2, 6), draw.whole(5, 9), 5 * draw.whole(12, 18)
    detected, total = dangerous * coverage / 100, safe + dangerous
    task = Draft(f"""In a million hours, a sensor has on average {safe} safe failures and
    {dangerous} dangerous ones. Its diagnostic coverage is {coverage}%. What is its safe failure
    fraction, as a number between 0 and 1?""")
    fraction = task.answer((safe + detected) / total, "probability")
    task.worked = f"""Of the dangerous failures, {detected} are detected. The share of all failures
    that are safe or detected is $({safe} + {detected})/({safe} + {dangerous}) = {fraction}$."""
    task.mistake(safe / total, "The dangerous failures that are detected count too.")
    return task.checked_by(lambda: _first_failure(safe, dangerous, coverage).availability(100))
