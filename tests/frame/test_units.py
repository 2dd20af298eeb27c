"""Totals in the user's terms."""

import pytest

from countermove.figures.travel import wording_of
from countermove.problems.units import UnitSettings
from countermove.reading.samples import load_sample
from countermove.solving import Monitor, Step
from tests.refusals import refused


def wording(sample="us-cities", **settings):
    return wording_of(load_sample(sample), UnitSettings(**settings))


@pytest.mark.parametrize(
    ("sample", "settings", "cost", "words"),
    [
        ("us-cities", {}, 3.4e9, "3.4 billion km"),
        ("us-cities", {"demand_unit": "tonne", "per": "week"}, 2e6, "2 million tonne-km a week"),
        ("us-cities", {"price": 0.1, "per": "year"}, 1.2e7, "€1.2 million a year"),
        ("us-cities", {"price": 2.0, "currency": "CHF"}, 617.0, "CHF 1,234"),
        ("us-cities", {"distance_unit": "Miles"}, 160.9344, "100 miles"),
        ("us-cities", {"distance_unit": "miles", "price": 2.0, "currency": "$"}, 160.9344, "$200"),
        ("us-cities", {"distance_unit": "min"}, 5.0, "5 km"),
        ("clustered-points", {"distance_unit": "min"}, 5.0, "5 min"),
        ("clustered-points", {}, 2e-12, "2e-12"),
        ("clustered-points", {}, 0.0, "0"),
    ],
)
def test_totals(sample, settings, cost, words):
    assert wording(sample, **settings).total(cost).replace("\xa0", " ") == words


def test_a_price_leaves_the_average_trip_a_distance():
    priced = wording(price=7.0)
    assert priced.trip(12 * priced.demand) == "12\xa0km"


@pytest.mark.parametrize("price", [0.0, -1.0, float("inf")])
def test_a_price_is_positive(price):
    with refused("--price"):
        UnitSettings(price=price).check()


def test_a_gauge_scales_everything_that_is_drawn():
    monitor = Monitor()
    monitor.offer("plan", 30.0)
    monitor.record(10.0, 30.0, Step("tried", tried=40.0))
    display_unit = wording(price=4.0).display_unit("Cost", 0.5)
    shown = display_unit.shown(monitor.result("stopped"))
    for each in (shown, shown.trace[0], shown.steps[0].at):
        assert (each.lower_bound, each.upper_bound, each.value) == (20, 60, 60)
    assert (shown.steps[0].tried, display_unit.say(10.0), display_unit.title) == (80, "€20", "Cost, €")
