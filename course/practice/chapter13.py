"""Fault trees"""

from collections.abc import Callable
from itertools import product
from math import exp, log, prod

from scipy import stats

import relialib as rl
from course.practice.short import Draft, Short
from course.problem import Draw


def _by_listing(top: Callable[..., int], *chances: float) -> float:
    """Add the probabilities of all the combinations of basic events that cause the top event."""
    return sum(
        prod(u if occurs else 1 - u for occurs, u in zip(state, chances, strict=True))
        for state in product((0, 1), repeat=len(chances))
        if top(*state)
    )


def _both_lost(shared: float, own: float) -> float:
    return _by_listing(lambda s, a, b: (a or s) and (b or s), shared, own, own)


def _or_gate(events: range) -> rl.System:
    return rl.series(*(rl.Component(str(i), probability=0.1) for i in events))


def gate_by_gate(draw: Draw) -> Short:
    """One gate at a time"""
    a, b, c = draw(0.1, 0.2, 2), draw(0.21, 0.35, 2), draw(0.02, 0.08, 2)
    task = Draft(f"""A top event is (A OR B) AND C. The basic events A, B and C are independent,
    with the probabilities {a}, {b} and {c}. What is the exact probability of the top event?""")
    top = task.answer((1 - (1 - a) * (1 - b)) * c, "probability")
    task.worked = f"""The OR gate has the probability $1 - (1 - {a})(1 - {b}) = {top / c}$. No event
    is repeated, so for the AND gate we multiply this by {c}, which gives {top}."""
    task.mistake((a + b) * c, "Adding A and B counts twice the case in which both occur.")
    task.mistake(1 - (1 - a * b) * (1 - c), "You exchanged the AND gate and the OR gate.")
    return task.checked_by(lambda: _by_listing(lambda x, y, z: (x or y) and z, a, b, c))


def repeated_event(draw: Draw) -> Short:
    """A repeated event"""
    s, u = draw(0.002, 0.009, 2), draw(0.03, 0.09, 2)
    task = Draft(f"""Cooling is lost if both of two trains are lost. A train is lost if its own pump
    fails, or if the one battery that serves both trains fails. Each pump fails with probability
    {u}, and the battery with {s}, all independently. What is the probability of losing cooling?""")
    top = task.answer(s + (1 - s) * u**2, "probability")
    task.worked = rf"""Either the battery fails, or it works and both pumps fail. So
    $U = {s} + (1 - {s}) \times {u}^2 = {top}$."""
    task.mistake((s + u - s * u) ** 2, "The trains share the battery, so they are not independent.")
    task.mistake(u**2, "You left out the battery.")
    return task.checked_by(lambda: _both_lost(s, u))


def counting_cut_sets(draw: Draw) -> Short:
    """Counting minimal cut sets"""
    m, n, shared = draw.whole(2, 5), draw.whole(3, 6), draw.whole(2, 4)
    a, b = range(m + shared), range(m, m + shared + n)  # the shared events are in both
    task = Draft(f"""The top event is that trains A and B are both lost. Train A has {m} basic
    events of its own, and train B has {n}. Any one of them stops its train. There are also {shared}
    shared basic events, each of which stops both trains. How many minimal cut sets are there?""")
    count = task.answer(shared + m * n, "count")
    task.worked = rf"""Each shared event is a minimal cut set by itself. Each of the other sets has
    one of A's own events and one of B's. The total is ${shared} + {m} \times {n} = {count}$."""
    task.mistake(len(a) * len(b), "You counted all the products. Some of them are not minimal.")
    task.mistake(m * n, "Each shared event is also a minimal cut set.")
    return task.checked_by(lambda: len(rl.parallel(_or_gate(a), _or_gate(b)).cut_sets()))


def cut_set_bound(draw: Draw) -> Short:
    """The minimal cut set upper bound"""
    a, b, c = draw(0.3, 0.5, 2), draw(0.2, 0.35, 2), draw(0.36, 0.5, 2)
    task = Draft(f"""A fault tree has two minimal cut sets, $AB$ and $AC$. The events $A$, $B$ and
    $C$ are independent, with the probabilities {a}, {b} and {c}. What is the minimal cut set upper
    bound for the probability of the top event?""")
    bound = task.answer(1 - (1 - a * b) * (1 - a * c), "probability")
    task.worked = f"""The cut sets have the probabilities {a * b} and {a * c}. The bound treats them
    as independent, so it is $1 - (1 - {a * b})(1 - {a * c}) = {bound}$."""
    task.mistake(a * b + a * c, "This is the rare-event approximation, which is a higher bound.")
    task.mistake(a * (b + c - b * c), "This is the exact probability, and not the bound.")
    return task.checked_by(lambda: _by_listing(lambda ab, ac: ab or ac, a * b, a * c))


def decision_diagram(draw: Draw) -> Short:
    """Reading a decision diagram"""
    a, b, c = draw(0.1, 0.3, 2), draw(0.1, 0.2, 2), draw(0.21, 0.4, 2)
    task = Draft(f"""A binary decision diagram first asks about event A. "Yes" leads to the question
    about C, and "no" to the question about B. At B, "yes" leads to C, and "no" means no top event.
    At C, only "yes" means the top event. A, B and C are independent, with the probabilities {a},
    {b} and {c}. What is the probability of the top event?""")
    top = task.answer((1 - a) * b * c + a * c, "probability")
    task.worked = rf"""Work backwards. The value at C is {c}. At B it is ${b} \times {c} = {b * c}$.
    At A it is ${1 - a} \times {b * c} + {a} \times {c} = {top}$."""
    task.mistake((a + b) * c, 'Weight the "no" branch by the probability that A does not occur.')
    task.mistake(a * b * c + (1 - a) * c, "You exchanged the two branches at A.")
    return task.checked_by(lambda: _by_listing(lambda x, y, z: z if x else y and z, a, b, c))


def beta_factor(draw: Draw) -> Short:
    """The beta-factor model"""
    u, beta = draw(0.02, 0.06, 2), draw(0.05, 0.15, 2)
    shared, own = beta * u, (1 - beta) * u
    task = Draft(rf"""Each of two pumps fails on demand with probability {u}. In the beta-factor
    model with $\beta = {beta}$, what is the exact probability that both fail?""")
    both = task.answer(shared + (1 - shared) * own**2, "probability")
    task.worked = rf"""The shared event has the probability $\beta u = {shared}$, and each pump's
    own event has $(1 - \beta)u = {own}$. Both pumps fail if the shared event occurs, or else if
    both own events do. So $U = {shared} + (1 - {shared}) \times {own}^2 = {both}$."""
    task.mistake(u**2, "This assumes that the pumps are independent.")
    task.mistake(shared + u**2, r"A pump's own event has the probability $(1 - \beta)u$, not $u$.")
    return task.checked_by(lambda: _both_lost(shared, own))


def error_factor(draw: Draw) -> Short:
    """The mean from a median and an error factor"""
    median, factor = draw(0.001, 0.005, 2), draw.whole(3, 10)
    sigma = log(factor) / 1.645
    task = Draft(f"""The probability of a basic event is uncertain. It is lognormal, with the median
    {median} and the error factor {factor}. What is its mean? The 95th percentile of the standard
    normal distribution is 1.645.""")
    mean = task.answer(median * exp(sigma**2 / 2))
    task.worked = rf"""The logarithm has the standard deviation
    $\sigma = (\ln {factor})/1.645 = {sigma}$. The mean is ${median}\,e^{{\sigma^2/2}} = {mean}$."""
    task.mistake(median * factor, "This is the 95th percentile.")
    task.mistake(median * exp(sigma**2), r"The exponent is $\sigma^2/2$. You did not divide by 2.")
    return task.checked_by(lambda: stats.lognorm(sigma, scale=median).expect())


def shared_uncertainty(draw: Draw) -> Short:
    """Two pumps with the same unknown probability"""
    low, high, p = draw(0.01, 0.02, 2), draw(0.05, 0.09, 2), draw.whole(2, 4) / 10
    mean = (1 - p) * low + p * high
    task = Draft(f"""Two pumps of one kind have the same unknown probability of failure $u$. We
    believe that $u = {high}$ with probability {p}, and that otherwise $u = {low}$. For a given $u$,
    they fail independently. What is the mean probability that both fail?""")
    both = task.answer((1 - p) * low**2 + p * high**2, "probability")
    task.worked = rf"""Both pumps have the same $u$, so square first and then average:
    $\mathrm{{E}}[u^2] = {p} \times {high}^2 + {1 - p} \times {low}^2 = {both}$."""
    task.mistake(mean**2, "You squared the mean, as if each pump had a separate draw of $u$.")
    task.mistake(mean, "This is for one pump.")
    return task.checked_by(lambda: mean**2 + (high - low) ** 2 * stats.bernoulli.var(p))
