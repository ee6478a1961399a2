"""The figures that the lecturer's answers to the projects quote."""

from collections import defaultdict

import numpy as np
import pytest
from scipy import stats

import relialib as rl
from course.audit_logs import FAULTS, HOURS, make_log
from course.build import HERE
from tools.inventory import BOOK

PAGE = " ".join((HERE / "project-answers.md").read_text(encoding="utf-8").split())


def test_fan_warranty():
    fans = rl.load_generator_fans()
    fits = [rl.fit(law, fans.hours, fans.failed) for law in ("weibull", "exponential", "lognormal")]
    assert f"the {(fans.failed == 0).sum()} running fans" in PAGE
    assert [1000 * fit.distribution.cdf(8000) for fit in fits] == pytest.approx([250] * 3, abs=10)
    assert f"shape of {fits[0].params['shape']:.2f}" in PAGE
    assert round(fits[2].distribution.mean() / fits[0].distribution.mean()) == 4
    naive = rl.fit("weibull", fans.hours[fans.failed == 1]).distribution.cdf(8000)
    assert f"about {round(1000 * naive, -1):.0f} claims" in PAGE
    most, fewest = (round(1000 * (1 - end), -1) for end in fits[0].reliability(8000))
    assert f"about {fewest:.0f} to {most:.0f} claims" in PAGE
    assert f"±{1.96 * stats.binom.std(1000, fits[0].distribution.cdf(8000)):.0f};" in PAGE


def hours_down(chillers=3, repairers=1, mttr=40, stuck=0):
    rates = {}
    for failed in range(chillers):
        rates[failed, failed + 1] = min(2, chillers - failed) / 2000
        rates[failed + 1, failed] = min(repairers, failed + 1) / mttr
        if stuck and failed < chillers - 2:
            rates[failed, f"stuck {failed}"] = stuck * rates[failed, failed + 1]
            rates[failed, failed + 1] *= 1 - stuck
            rates[f"stuck {failed}", failed + 1] = 1 / 2
    return 8760 * rl.MarkovModel.from_transitions(rates, up=range(chillers - 1)).unavailability()


def test_chillers():
    assert (
        f"about {hours_down():.1f} hours down a year at present, against"
        f" {hours_down(chillers=4):.1f} with a fourth chiller, {hours_down(repairers=2):.1f} with"
        f" a second repairer and {hours_down(mttr=20):.1f} with quicker repairs"
    ) in PAGE


@pytest.mark.parametrize(
    ("row", "mttr", "stuck"),
    [
        ("divided by 2.76", 40 / 2.76, 0),
        ("multiplied by 2.76", 40 * 2.76, 0),
        ("multiplied by 4.18", 40 * 4.18, 0),
        ("change-overs", 40, 1 / 50),
    ],
)
def test_the_fourth_chiller_stays_the_best(row, mttr, stuck):
    designs = [(3, 1, mttr), (4, 1, mttr), (3, 2, mttr), (3, 1, mttr / 2)]
    hours = [hours_down(*design, stuck) for design in designs]
    assert " | ".join([row, *(f"{x:.2f}" for x in hours)]) in PAGE
    assert np.argmin(hours) == 1


def test_the_factors_for_eight_failures():
    assert f"MTTR/MTTF by {stats.f.ppf(0.975, 16, 16):.2f}" in PAGE
    low, high = rl.estimate_mttf(1, 8, stopped="failure")
    assert f"the factor {high / low:.2f}" in PAGE


def test_the_answers_are_not_in_the_book():
    book = " ".join(" ".join(page.read_text("utf-8") for page in BOOK.glob("*.md")).split())
    points = [point for point in PAGE.split(" - ")[1:] if len(point) > 40]
    assert len(points) > 10 and not [point for point in points if point[:40] in book]


@pytest.fixture(scope="module")
def audits():
    by_fault = defaultdict(list)
    for student in range(120):
        table, truth = make_log(7, student)
        log = rl.OutageLog(table, unit="unit", window=(0, HOURS), fleet_size=truth["units"])
        by_fault[truth["hidden fault"]].append((table, truth, log))
    return by_fault


@pytest.mark.parametrize("fault", FAULTS)
def test_a_log_shows_its_own_fault_and_no_other(fault, audits):
    late_shares = []
    for table, truth, log in audits[fault]:
        assert log.outages >= 30
        assert table.duplicated().any() == (fault == "duplicated export")
        assert (table.unit.nunique() < truth["units"]) == (fault == "units with no row")
        assert (table.start.value_counts().max() >= truth["units"]) == (fault == "power cuts")
        late_shares.append((table.start > HOURS / 2).mean())
    expected = 2 / 3 if fault == "failure rate doubles" else 1 / 2
    assert np.mean(late_shares) == pytest.approx(expected, abs=0.04)


@pytest.mark.parametrize("fault", FAULTS)
def test_the_key_gives_the_true_availability(fault, audits):
    since = HOURS / 2 if fault == "failure rate doubles" else 0
    ratios = []
    for table, truth, _ in audits[fault]:
        log = rl.OutageLog(table, unit="unit", window=(since, HOURS), fleet_size=truth["units"])
        ratios.append(log.downtime / (log.uptime + log.downtime) / (1 - truth["true availability"]))
    assert abs(np.mean(ratios) - 1) < 4 * np.std(ratios) / np.sqrt(len(ratios))
