import msgspec

from baliza.catalog.entries import Take
from baliza.messages import code_of
from baliza.pricing.assessment.evidence.routing import Whereabouts, matches_among


def test_a_deal_that_one_market_is_sure_of_is_held_in_another_only_for_its_mill(desk):
    catalog = desk.workspace.catalog
    shipped = catalog.data.markets["ethanol.hydrous.betim"]
    one_region = Take(origins=("frutal-araxa",))
    both_regions = Take(origins=("frutal-araxa", "triangulo-mineiro"), plus=("freight.road.fuels.<origin>.betim",))
    needs_destination = Take(origins=("frutal-araxa",), destinations=("betim",))
    markets = [
        msgspec.structs.replace(shipped, takes=(take,)) for take in (one_region, both_regions, needs_destination)
    ]

    matches = matches_among(catalog.geography, markets, Whereabouts("ex-mill", "", "campo-florido", ()))

    assert {position: code_of(match.doubt) for position, match in matches.items()} == {
        0: "",
        1: "verdict-mill-in-two-regions",
    }
