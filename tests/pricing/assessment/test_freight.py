from baliza.overrides import checked_catalog
from tests.support.desk import haul

DAY = "2024-03-22"
ROUTE = "freight.road.fuels.ribeirao-preto.paulinia"
ROUTES = """origin,destination,distance_km,region
Ribeirão Preto,Paulínia,250,Center-South
Ourinhos,Paulínia,400,Centro-Sul
Araçatuba,Paulínia,401,Center-South
Vila Nova,Paulínia,300,Northeast
"""


def rates(desk, series=ROUTE):
    return tuple(desk.worked(series, DAY).values())


def report(name, rate, **columns):
    return haul("Ribeirão Preto", "Paulínia", rate, name=name)[0] | {"id": name} | columns


def test_every_route_is_assessed_from_its_own_reports(desk):
    roads = checked_catalog().data.road_routes
    routes = [name for name in roads if name != "biodiesel.city"]
    expected = [roads[name].km / 4 + n % 7 for n, name in enumerate(routes)]
    rows = [haul(*name.split(".")[1:], rate, name.split(".")[0]) for name, rate in zip(routes, expected, strict=True)]
    desk.put("freight", [row for pair in rows for row in pair])
    prices = desk.result(ROUTE, DAY)[0].prices
    assert [prices[f"freight.road.{name}", "", "vwa", "BRL/m3"].value for name in routes] == expected


def test_which_reports_count(desk):
    desk.put(
        "freight",
        [
            report("last month's", 60, reported_at="2024-02-23 17:15", loading_date="2024-02-24"),
            report("just after it", 70, reported_at="2024-02-23 17:16", loading_date="2024-03-14"),
            report("small", 60, volume=39),
            report("far off", 60, loading_date="2024-04-02"),
            report("other", 80, volume=600, source="Carrier 2"),
            report("again", 80, volume=600, source="Carrier 2", reported_at="2024-03-12 11:00"),
        ],
    )
    assert desk.verdicts(ROUTE, DAY) == {
        "just after it": "used",
        "small": "excluded: the load is under 40 m3",
        "far off": "excluded: loading is outside 0-20 days",
        "other": "used",
        "again": "held: the same report twice from one source",
    }
    assert rates(desk) == ("70.00", "80.00", "77.50")


def test_the_distance_fallback_pools_a_group_region_and_band(desk):
    desk.put("routes", ROUTES)
    desk.put(
        "freight",
        [
            report("one source", 100, volume=400),
            *haul("Ourinhos", "Paulínia", 120),
            *haul("Vila Nova", "Paulínia", 300),
        ],
    )
    # (100 / 250 + 120 / 400) / 2 = 0.35 a km
    assert rates(desk) == ("100.00", "100.00", "87.50")
    assert rates(desk, "freight.road.fuels.vila-nova.paulinia") == ("300.00",) * 3
    assert rates(desk, "freight.road.fuels.aracatuba.paulinia") == ()
    assert rates(desk, "freight.road.fuels.jau-bauru.paulinia") == ("84.00",) * 3
    assert (desk.flags(ROUTE, DAY), desk.flags("freight.road.fuels.jau-bauru.paulinia", DAY)) == (
        "single-source",
        "approximate;single-source",
    )


def test_short_biodiesel_hauls_set_the_city_rate(desk):
    hauls = [("Cosmópolis", 20, 30), ("Sumaré", 30, 69), ("Far away", 90, 70)]
    desk.put(
        "freight",
        [row | {"distance_km": km} for town, rate, km in hauls for row in haul(town, "Paulínia", rate, "biodiesel")],
    )
    assert rates(desk, "freight.road.biodiesel.city") == ("20.00", "30.00", "25.00")


def test_a_misspelt_place_in_the_routes_is_refused(desk):
    assert "did you mean 'Ribeirão Preto'" in desk.refuses(
        "load", "routes", desk.file(ROUTES.replace("Ribeirão", "Ribierão"))
    )
