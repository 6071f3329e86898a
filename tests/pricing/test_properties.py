from datetime import date
from decimal import Decimal
from fractions import Fraction as F

from hypothesis import given, settings
from hypothesis import strategies as st

from baliza.exact import exact_arithmetic, rounded
from baliza.runs.compute import compute, publish
from tests.support.desk import deal, exactly, haul, ptax

DAYS = ["2024-03-21", "2024-03-22", "2024-03-25", "2024-03-26", "2024-03-28"]
ORIGINS = ["Ribeirão Preto", "Araçatuba", "Pirassununga"]
cents = st.integers(240_000, 260_000).map(lambda value: Decimal(value).scaleb(-2))
reports = st.lists(
    st.fixed_dictionaries(
        {
            "price": st.one_of(cents, st.sampled_from([2500, 3000])),
            "volume": st.sampled_from([45, 90, 250]),
            "day": st.sampled_from(DAYS),
            "at": st.sampled_from(["09:00", "09:05", "15:00", "17:00"]),
            "origin": st.sampled_from(ORIGINS),
            "type": st.sampled_from(["deal", "deal", "deal", "bid", "offer"]),
            "buyer": st.sampled_from("AB"),
            "seller": st.sampled_from("BC"),
            "source": st.sampled_from("XYZ"),
        }
    ),
    min_size=3,
    max_size=14,
).map(lambda rows: [deal(f"D{n}", **row) for n, row in enumerate(rows)])


def stocked(new_desk, deals, **options):
    desk = new_desk(**options)
    desk.put("ptax", ptax(dict.fromkeys(DAYS, "4.9871")))
    desk.put("freight", haul("Ribeirão Preto", "Paulínia", "77.09") + haul("Araçatuba", "Paulínia", "163.63"))
    desk.put("deals", deals)
    return desk


def drafted(desk):
    return {(change.line, change.day): change.value for change in desk.draft("motor-fuels", DAYS[0], DAYS[-1]).changes}


@settings(max_examples=20)
@given(reports, st.randoms(), st.booleans())
def test_the_order_of_deals_and_repeated_reports_change_nothing(new_desk, deals, random, from_another_source):
    repeats = [
        row | {"id": f"{row['id']} again"} | ({"source": "W"} if from_another_source else {}) for row in deals[::2]
    ]
    shuffled = random.sample(deals + repeats + deals[:1], len(deals) + len(repeats) + 1)
    assert drafted(stocked(new_desk, shuffled)) == drafted(stocked(new_desk, deals))


def published_after(desk, spans):
    workspace = desk.workspace
    for first, last in spans:
        scope = workspace.scope("motor-fuels", date.fromisoformat(first), date.fromisoformat(last))
        publish(workspace, scope, compute(workspace, scope))
    return desk.rows("prices")


@settings(max_examples=12)
@given(reports, st.permutations([*DAYS, "2024-03-27"]))
def test_a_range_equals_its_days_run_one_by_one_in_any_order(new_desk, deals, order):
    whole = published_after(stocked(new_desk, deals), [(DAYS[0], DAYS[-1])])
    assert published_after(stocked(new_desk, deals), [(day, day) for day in order]) == whole


@settings(max_examples=25)
@given(st.lists(st.tuples(cents, st.integers(90, 999)), min_size=3, max_size=6), st.integers(40_000, 60_000))
def test_an_assessment_equals_exact_arithmetic(new_desk, deals, rate):
    desk = new_desk()
    desk.put("ptax", ptax({DAYS[2]: Decimal(rate).scaleb(-4)}))
    desk.put("deals", [deal(f"D{n}", price, volume) for n, (price, volume) in enumerate(deals)])
    vwa = exactly(sum(F(price) * volume for price, volume in deals) / sum(volume for _, volume in deals), 2)
    worked = desk.worked("ethanol.hydrous.ribeirao-preto", DAYS[2])
    assert (worked["vwa BRL/m3"], worked["vwa USD/m3"]) == (vwa, exactly(F(vwa) / F(rate, 10_000), 3))


@settings(max_examples=300)
@given(st.integers(-(10**9), 10**9), st.integers(1, 10**6), st.integers(0, 5))
def test_a_tie_reached_through_a_division_still_rounds_away_from_zero(half_steps, divisor, places):
    tie = Decimal(10 * half_steps + 5).scaleb(-places - 1)
    with exact_arithmetic():
        assert str(rounded(tie / divisor * divisor, places)) == exactly(F(tie), places)
