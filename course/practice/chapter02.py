"""Lifetime distributions"""

from math import exp, gamma, inf, log

from scipy import special, stats
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import truncweibull_min, weibull_min

import relialib as rl
from course.practice.short import Draft, Short
from course.practice.text import listed
from course.problem import Draw


def used_unit(draw: Draw) -> Short:
    """A used unit with an exponential life"""
    mttf, age, more = draw(3000, 8000, 2), draw(1500, 4000, 2), draw(800, 2000, 2)
    task = Draft(f"""A power supply has an exponential life with a mean of {mttf} hours. It has
    already run for {age} hours. What is the probability that it lasts another {more} hours?""")
    r = task.answer(exp(-more / mttf), "probability")
    task.worked = f"""The exponential distribution is memoryless, so the age does not matter. The
    probability is the same as for a new unit: $e^{{-{more}/{mttf}}} = {r}$."""
    task.mistake(r * exp(-age / mttf), "Divide by the probability that it has survived so far.")
    return task.checked_by(lambda: truncweibull_min.sf(age + more, 1, age / mttf, inf, scale=mttf))


def running_out_of_spares(draw: Draw) -> Short:
    """Running out of spares"""
    mttf, voyage = draw(400, 900, 2), draw(500, 1100, 2)
    m = voyage / mttf
    task = Draft(f"""A ship's fuel pump has an exponential life with a mean of {mttf} hours. What is
    the probability that two spares are not enough for a voyage of {voyage} hours?""")
    p = task.answer(1 - exp(-m) * (1 + m + m**2 / 2), "probability")
    task.worked = f"""The number of failures is Poisson, with mean $m = {voyage}/{mttf} = {m}$. Two
    spares are enough for 0, 1 or 2 failures. So the answer is
    $1 - e^{{-m}}(1 + m + m^2/2) = {p}$."""
    task.mistake(1 - exp(-m) * (1 + m), "Two spares are enough for exactly two failures.")
    task.mistake(exp(-m) * m**3 / 6, "This is for exactly three failures. Include four or more.")
    return task.checked_by(lambda: rl.erlang(stages=3, mean=3 * mttf).cdf(voyage))


def three_shocks(draw: Draw) -> Short:
    """Failure at the third shock"""
    gap, t = draw(2, 5, 2), draw.whole(5, 10)
    x = t / gap
    task = Draft(f"""Lightning strikes a mast at a constant rate, once in {gap} years on average. A
    protector fails at the third strike. What is the probability that a new one lasts {t} years?""")
    r = task.answer(exp(-x) * (1 + x + x**2 / 2), "probability")
    task.worked = f"""The mean number of strikes is $x = {t}/{gap} = {x}$. The protector survives 0,
    1 or 2 strikes, so $R = e^{{-x}}(1 + x + x^2/2) = {r}$."""
    task.mistake(r + exp(-x) * x**3 / 6, "The third strike breaks it, so stop the sum at two.")
    task.mistake(exp(-x / 3), "The life is Erlang, and not exponential with the same mean.")
    return task.checked_by(lambda: 1 - quad(rl.gamma(shape=3, scale=gap).pdf, 0, t)[0])


def worn_unit(draw: Draw) -> Short:
    """A used unit with a Weibull life"""
    shape, age, more = draw(1.8, 3, 2), draw.whole(50, 80), draw.whole(20, 40)
    now, later = (age / 120) ** shape, ((age + more) / 120) ** shape
    task = Draft(f"""A cutting tool has a Weibull life with shape {shape} and scale 120 hours. It
    has worked for {age} hours. What is the probability that it lasts another {more} hours?""")
    r = task.answer(exp(now - later), "probability")
    task.worked = f"""The cumulative hazard $(t/120)^{{{shape}}}$ is {now} now, and {later} at
    {age + more} hours. So $R({age + more})/R({age}) = e^{{-({later} - {now})}} = {r}$."""
    task.mistake(exp(-((more / 120) ** shape)), "This is for a new tool, but ours is worn.")
    task.mistake(exp(-later), "Divide by the probability that it has survived so far.")
    return task.checked_by(lambda: truncweibull_min.sf((age + more) / 120, shape, age / 120, inf))


def weibull_percentile(draw: Draw) -> Short:
    """A Weibull percentile"""
    shape, scale, percent = draw(1.4, 3.2, 2), draw(2000, 9000, 2), 5 * draw.whole(1, 4)
    p = percent / 100
    task = Draft(f"""A bearing has a Weibull life with shape {shape} and scale {scale} hours. By
    what age, in hours, have {percent}% of the bearings failed?""")
    age = task.answer(scale * (-log(1 - p)) ** (1 / shape), "time")
    task.worked = rf"""Set $R(t) = {1 - p}$. Then $(t/\eta)^\beta = -\ln {1 - p} = {-log(1 - p)}$,
    so $t = {scale} \times {-log(1 - p)}^{{1/{shape}}} = {age}$ hours."""
    task.mistake(scale * (-log(p)) ** (1 / shape), "At this age that fraction still works.")
    task.mistake(scale * (-log(1 - p)) ** shape, r"The power is $1/\beta$, and not $\beta$.")
    return task.checked_by(lambda: brentq(lambda t: weibull_min.cdf(t / scale, shape) - p, 0, 1e4))


def weibull_scale(draw: Draw) -> Short:
    """The Weibull scale from the mean"""
    shape, mttf = draw(1.5, 3.5, 2), draw(300, 900, 2)
    factor = gamma(1 + 1 / shape)
    task = Draft(rf"""A valve has a Weibull life with shape {shape} and an MTTF of {mttf} days. Find
    the scale $\eta$, in days. You may use $\Gamma(1 + 1/{shape}) = {factor}$.""")
    scale = task.answer(mttf / factor, "time")
    task.worked = rf"""The mean life is $\eta\,\Gamma(1 + 1/\beta)$, so
    $\eta = {mttf}/{factor} = {scale}$ days."""
    task.mistake(mttf, "The mean equals the scale only when the shape is 1.")
    task.mistake(mttf * factor, "Divide the mean by the gamma function. You multiplied.")
    return task.checked_by(lambda: mttf / quad(weibull_min(shape).sf, 0, inf)[0])


def normal_wear(draw: Draw) -> Short:
    """Normal wear"""
    mean, sd, z = 1000 * draw.whole(45, 70), 1000 * draw.whole(5, 11), draw.whole(1, 4) / 2
    limit, table = mean - z * sd, {z: special.ndtr(z) for z in (0.5, 1, 1.5, 2)}
    task = Draft(rf"""A brake pad has a normal life with mean {mean} km and standard deviation {sd}
    km. What is the probability that it fails before {limit} km? At $z$ = {listed(table)}, the
    values of $\Phi(z)$ are {listed(table.values())}.""")
    p = task.answer(1 - table[z], "probability")
    task.worked = rf"""Here $z = ({limit} - {mean})/{sd} = -{z}$. The normal density is symmetric,
    so $\Phi(-{z}) = 1 - \Phi({z}) = {p}$."""
    task.mistake(2 * p, "This counts both tails. Only short lives are wanted.")
    return task.checked_by(lambda: quad(rl.normal(mu=mean, sigma=sd).pdf, -mean, limit)[0])


def lognormal_mean(draw: Draw) -> Short:
    """The mean of a lognormal repair time"""
    median, sigma = draw(2, 9, 2), draw(0.6, 1.5, 2)
    task = Draft(rf"""Repair times are lognormal, with a median of {median} hours and
    $\sigma = {sigma}$. What is the mean repair time, in hours?""")
    mean = task.answer(median * exp(sigma**2 / 2), "time")
    task.worked = rf"""The median is $e^\mu$, and the mean is $e^{{\mu + \sigma^2/2}}$. So the mean
    is ${median} \times e^{{{sigma**2 / 2}}} = {mean}$ hours."""
    task.mistake(exp(median + sigma**2 / 2), r"The median is $e^\mu$, and not $\mu$.")
    task.mistake(median * exp(sigma**2), r"The exponent is half of $\sigma^2$.")
    task.mistake(median, "This is the median. A few long repairs make the mean larger.")
    return task.checked_by(lambda: quad(stats.lognorm(sigma, scale=median).sf, 0, inf)[0])


def gamma_by_moments(draw: Draw) -> Short:
    """The method of moments"""
    mean, sd = draw.whole(50, 90), draw.whole(18, 36)
    shape = (mean / sd) ** 2
    task = Draft(rf"""A sample of lives has a mean of {mean} days and a standard deviation of {sd}
    days. Fit a gamma distribution by the method of moments. What is its scale $\eta$, in days?""")
    scale = task.answer(mean / shape, "time")
    task.worked = rf"""The coefficient of variation is $v = {sd}/{mean}$, so the shape is $\beta =
    1/v^2 = {shape}$. The mean is $\beta\eta$, so $\eta = {mean}/{shape} = {scale}$ days."""
    task.mistake(shape, "This is the shape. Divide the mean by it.")
    task.mistake(sd, "The shape is $1/v^2$, and not $1/v$.")
    return task.checked_by(lambda: stats.gamma.fit([mean - sd, mean + sd], floc=0, method="MM")[2])
