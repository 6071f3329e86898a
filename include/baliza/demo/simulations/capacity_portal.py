"""The gas capacity portal, simulated."""

import json

from baliza.demo.market import Routes, SimulatedMarket, wobble

_OPERATOR_IDS = {"tbg": 1, "tag": 2, "nts": 3}


def contracts(market: SimulatedMarket) -> bytes:
    """One annual contract for each year, at each point that the portal lists."""
    rows = [
        {
            "idTso": _OPERATOR_IDS[key.partition(".")[0]],
            "numeroPedido": f"SIM-{year}",
            "tipoProduto": "Anual Extraordinário",
            "nomePontoZona": point.portal[0],
            "fluxoPontoZona": "Entrada" if ".entry." in key else "Saída",
            "dataInicio": f"{year}-01-01",
            "dataFim": f"{year}-12-31",
            "vlTarifaAlocada": f"{4 * wobble(0.4, point.portal[0]) * wobble(0.05, year):.4f}",
            "vlMultiplicador": 1,
        }
        for year in range(market.since.year, market.today.year + 1)
        for key, point in market.catalog.data.transport_points.items()
        if point.portal
    ]
    return json.dumps({"data": {"contratosCarregador": rows}}).encode()


TRANSPORT: Routes = {r"/poc/": contracts}
