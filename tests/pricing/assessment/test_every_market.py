"""Each kind of mistake, added in turn to a sound day of every assessed market."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from baliza.demo.submissions import MISTAKE
from baliza.overrides import checked_catalog
from baliza.pricing.assessment.causes import OTHER, cause_of
from baliza.pricing.assessment.evidence.reasons import LACKS_INPUT
from baliza.pricing.assessment.evidence.scrutiny import distance_of
from baliza.records.submissions import Deal
from baliza.store import prices
from baliza.workspace import pricing
from tests.support.desk import Desk
from tests.support.market import simulated

pytestmark = pytest.mark.slow
DAY = date(2024, 3, 28)  # every schedule publishes
ALL_OPEN = """
constants: {btc.in-force: {values: {2024-01-01: 0}}}
markets: {tier-3.early: {changes: null}}
"""


class WithDeal:
    """A snapshot without the demo's own mistakes, and with one more deal."""

    def __init__(self, snapshot, extra):
        self._snapshot = snapshot
        self._extra = extra

    def __getattr__(self, name):
        return getattr(self._snapshot, name)

    def on(self, sort, topic, day):
        found = self._snapshot.on(sort, topic, day)
        if sort is not Deal:
            return found
        sound = [deal for deal in found if MISTAKE not in deal.id and not deal.id.endswith("-99")]
        return sound + [deal for deal in self._extra if (deal.product, deal.day) == (topic, day)]


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    desk = Desk(tmp_path_factory.mktemp("markets"))
    desk.override(ALL_OPEN)
    simulated(desk, first=date(2024, 3, 11))
    for report in ("motor-fuels", "biofuels"):
        desk.run(report, "2024-03-11", "2024-03-22")
    return desk


@pytest.fixture(scope="module")
def assess(desk):
    workspace = desk.workspace
    scopes = {report: workspace.scope(report, DAY, DAY) for report in ("motor-fuels", "biofuels")}
    snapshot = workspace.snapshot(DAY, DAY)

    def evidence_and_prices(series, *extra):
        assessor = workspace.plan.lead_calculator(series)
        with pricing():
            evaluation = workspace.evaluation(scopes[assessor.report])
            evaluation.snapshot = WithDeal(snapshot, extra)
            assessments = assessor.assess(evaluation, DAY)
            figures = {
                line: figure.value
                for assessment in assessments
                for line, figure in assessor.figures_of(assessment, DAY).prices.items()
            }
        return [piece for assessment in assessments for piece in assessment.evidence], figures

    return evidence_and_prices


def mistakes(catalog, market, deal):
    later = timedelta(days=100)
    found = {
        "another specification": {"specification": "s500"},
        "an unknown specification": {"specification": "type-z"},
        "a volume far above the norm": {"volume": deal.volume * 100_000},
        "cancelled": {"status": "cancelled"},
        "an unknown status": {"status": "talvez"},
        "an unknown tax basis": {"tax_basis": "diferido"},
    }
    if any(take.places or take.origins or take.destinations for take in market.takes):
        for place in ("porto-real", "kuwait"):
            found[f"at {place}"] = {"origin": place, "destinations": (place,)}
    if deal.delivery_start:
        found["outside the timing"] = {"delivery_end": deal.delivery_end + later}
    elif deal.period:
        found["outside the timing"] = {"period": "2030" + deal.period[4:]}
    else:
        found["outside the timing"] = {"at": deal.at.replace(hour=23)}
    if deal.price_type == "outright":
        found["ten times too high"] = {"price": deal.price * 10}
        found["ten times too low"] = {"price": deal.price / 10}
    else:
        beyond = distance_of(catalog, market, DAY).amount * Decimal("1.5")
        found["far above"] = {"price": deal.price + beyond}
        found["far below"] = {"price": deal.price - beyond}
    return found


def used(evidence):
    return {piece.submission.key for piece in evidence if piece.outcome == "used"}


@pytest.mark.parametrize("series", checked_catalog().data.markets)
def test_no_mistake_moves_a_price_and_sound_deals_count(desk, assess, series):
    catalog = desk.workspace.catalog
    evidence, sound_prices = assess(series)
    sound = used(evidence)
    assert len(sound) >= 2
    assert sound_prices

    counted = [piece for piece in evidence if piece.outcome == "used"]
    model = max(counted, key=lambda piece: piece.price.value).submission
    if catalog.data.markets[series].cumulative:
        model = replace(model, day=DAY, at=model.at.replace(day=DAY.day))
    parties = {"buyer": "Buyer X", "seller": "Seller X", "source": "Broker X"}
    extra = replace(model, id="extra", price=model.price + Decimal("0.5"), **parties)
    assert used(assess(series, extra)[0]) == sound | {"extra"}

    for mistake, changes in mistakes(catalog, catalog.data.markets[series], extra).items():
        evidence, figures = assess(series, replace(extra, **changes))
        assert (used(evidence), figures) == (sound, sound_prices), mistake
        assert OTHER not in {cause_of(piece.reason) for piece in evidence if piece.outcome != "used"}, mistake


def test_review_shows_the_demos_mistakes_caught_and_holds_no_sound_report(tmp_path):
    desk = simulated(Desk(tmp_path, BALIZA_SIGN_OFF="exceptions"), first=date(2024, 3, 25))
    for report in ("motor-fuels", "biofuels"):
        desk.run(report, "2024-03-22", "2024-03-28")
    verdicts = [verdict for state in prices.pending(desk.workspace.database) for verdict in state.verdicts]
    caught = {
        (verdict.submission_id.partition(f"{MISTAKE}-")[2], verdict.type, verdict.outcome)
        for verdict in verdicts
        if MISTAKE in verdict.submission_id
    }
    assert caught == {
        ("tenfold", "deal", "held"),
        ("tenfold", "freight", "held"),
        ("no-destination", "deal", "held"),
        ("volume", "deal", "held"),
        ("far-delivery", "deal", "excluded"),
        ("other-basis", "deal", "excluded"),
        ("other-specification", "deal", "excluded"),
    }
    sound = [each for each in verdicts if MISTAKE not in each.submission_id and not each.submission_id.endswith("-99")]
    # The first week has no earlier differential to bring Pirassununga and Piracicaba to Ribeirão Preto.
    held = [each.reason for each in sound if each.outcome == "held"]
    assert all(LACKS_INPUT.matches(reason) and ".differential" in str(reason.arguments["subject"]) for reason in held)
