"""ANP, simulated: monthly gas sales prices."""

from datetime import timedelta

from baliza.calendars.days import months_between
from baliza.demo.formats import brazilian, delimited
from baliza.demo.market import Routes, SimulatedMarket, level, wobble

_REGIONS = ("Norte-Nordeste", "Sudeste", "Sul-Centro-Oeste")


def gas_sales(market: SimulatedMarket, file_name: str) -> bytes:
    """Producers' prices by basin, or distributors' by region, as the file's name asks."""
    groups: list[tuple[str, ...]]
    if "produtores" in file_name:
        group_headers = ["BaciaAgregada"]
        groups = [("Santos",)]
    else:
        group_headers = ["TipoMercado", "RegiãoAgregada"]
        groups = [("Não Térmico", region) for region in _REGIONS]
    rows = [
        (month.year, month.month, *group, brazilian(level("anp", month) * wobble(0.06, group), 1))
        for month in months_between(market.since, market.today - timedelta(days=20))
        for group in groups
    ]
    return delimited([("Ano", "Mês", *group_headers, "Preço em Reais por MMBtu"), *rows], encoding="utf-16")


ANP_GAS: Routes = {r"/anp/(distribuidoras|vendas-entre-produtores)": gas_sales}
