"""Reliability and availability of repairable systems: the library behind the textbook.

Model parameters are keyword-only and are means, not rates. Times may be scalars or arrays.
Whatever is random takes ``rng=``. Bad input raises a ValueError that names the cause.
The drawing functions are in ``relialib.plot``, which loads matplotlib when first used.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from relialib.checks import agree, agree_on_average, differ
from relialib.data import (
    load_air_conditioning,
    load_ball_bearings,
    load_coal_disasters,
    load_generator_fans,
    load_rts79_load,
    load_rts79_units,
    load_valve_seats,
)
from relialib.distributions import (
    beta,
    erlang,
    exponential,
    gamma,
    lognormal,
    normal,
    pareto,
    rayleigh,
    weibull,
)
from relialib.estimation import estimate_availability, estimate_unavailability
from relialib.fitting import Fit, fit
from relialib.fleet import MeanCumulativeFunction, mean_cumulative_function
from relialib.goodness import ChiSquareTest, KSTest, chi_square_test, ks_test
from relialib.gumbel import GumbelPair
from relialib.hazards import hazard
from relialib.markov import MarkovModel
from relialib.outages import OutageLog, example_log_path
from relialib.paths import SamplePath
from relialib.posterior import StandbyPosterior, standby_posterior
from relialib.recurrent import PowerLawFit, TrendTest, fit_power_law, trend_test
from relialib.renewal import GeneralStandby
from relialib.results import Estimate
from relialib.sampling import SamplingDistribution, sampling_distribution
from relialib.survival import KaplanMeier, kaplan_meier
from relialib.systems import standby, two_state
from relialib.tables import read_table

__all__ = [
    "ChiSquareTest",
    "Estimate",
    "Fit",
    "GeneralStandby",
    "GumbelPair",
    "KSTest",
    "KaplanMeier",
    "MarkovModel",
    "MeanCumulativeFunction",
    "OutageLog",
    "PowerLawFit",
    "SamplePath",
    "SamplingDistribution",
    "StandbyPosterior",
    "TrendTest",
    "agree",
    "agree_on_average",
    "beta",
    "chi_square_test",
    "differ",
    "erlang",
    "estimate_availability",
    "estimate_unavailability",
    "example_log_path",
    "exponential",
    "fit",
    "fit_power_law",
    "gamma",
    "hazard",
    "kaplan_meier",
    "ks_test",
    "load_air_conditioning",
    "load_ball_bearings",
    "load_coal_disasters",
    "load_generator_fans",
    "load_rts79_load",
    "load_rts79_units",
    "load_valve_seats",
    "lognormal",
    "mean_cumulative_function",
    "normal",
    "pareto",
    "rayleigh",
    "read_table",
    "sampling_distribution",
    "standby",
    "standby_posterior",
    "trend_test",
    "two_state",
    "weibull",
]


def __getattr__(name: str) -> _ModuleType:
    if name == "plot":
        return _import_module("relialib.plot")
    raise AttributeError(f"module 'relialib' has no attribute {name!r}")
