"""The simulated market in each publisher's own format."""

import base64
import io
import json
import math
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from baliza.calendars.days import DAY, add_months, days_between
from baliza.demo.market import SimulatedMarket, level, wobble
from baliza.publish.tables import workbook_bytes
from baliza.sources.ccee import hours_in

PLANTS = {  # code: name, ONS's fuel label, usual cost
    901: ("SIM GAS 1", "GÁS", 620), 902: ("SIM GAS 2", "GÁS", 1150), 903: ("SIM OLEO 1", "ÓLEO COMBUSTÍVEL", 1480),
    904: ("SIM DIESEL", "ÓLEO DIESEL", 2100), 905: ("SIM CARVAO", "CARVÃO", 380),
}  # fmt: skip
_PRINTED = {
    "diesel-s500": "Diesel S500",
    "diesel-s10": "Diesel S10",
    "gasoline-a": "Gasolina A",
    "fuel-oil-a1": "Óleo Combustível A1",
}
_COLUMNS_A_PAGE = 14


def _brazilian(value: float, places: int = 2) -> str:
    return f"{value:,.{places}f}".translate(str.maketrans(",.", ".,"))


def _lines(rows: Iterable[Iterable[object]], separator: str = ";", encoding: str = "utf-8") -> bytes:
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode(encoding)


class Publishers(SimulatedMarket):
    """History starts on `since`, and nothing is later than `today`."""

    def _days(self, schedule: str, first: date, last: date = date.max) -> list[date]:
        return self.catalog.schedules[schedule].days(max(first, self.since), min(last, self.today))

    def _months(self, first: date, last: date) -> list[date]:
        return [day for day in days_between(first.replace(day=1), last) if day.day == 1]

    def ptax(self, first: date, last: date) -> bytes:
        labels = {10: "Abertura", 11: "Intermediário", 12: "Intermediário", 13: "Fechamento"}
        rows = [
            {
                "cotacaoVenda": round(level("fx", day) * wobble(0.002, day, hour), 4),
                "dataHoraCotacao": f"{day} {hour}:05:00.0",
                "tipoBoletim": label,
            }
            for day in self._days("daily", first, last)
            for hour, label in labels.items()
        ]
        return json.dumps({"value": rows}).encode()

    def index(self, code: str) -> bytes:
        months = self._months(date(2010, 1, 1), add_months(self.today + 3 * DAY, -1))
        return json.dumps(
            [{"data": f"{month:%d/%m/%Y}", "valor": f"{0.4 * wobble(1.4, code, month):.2f}"} for month in months]
        ).encode()

    def pld(self, year: int) -> bytes:
        limits = self.catalog.data.power_limits.get(year)
        floor, rows = float(limits.floor) if limits else 60, []
        for day in self._days("every-day", date(year, 1, 1), date(year, 12, 31)):
            for hour in range(hours_in(day)):
                for name in ("SUDESTE", "SUL", "NORDESTE", "NORTE"):
                    price = (
                        level("pld", day)
                        * (1 + 0.35 * math.sin((hour - 13) / 3.8))
                        * wobble(0.12, name, day)
                        * wobble(0.1, name)
                    )
                    rows.append(
                        (f"{day:%Y%m}", name, (day.day - 1) * 24 + hour + 1, day.day, hour, f"{max(floor, price):.2f}")
                    )
        return _lines([("MES_REFERENCIA", "SUBMERCADO", "PERIODO_COMERCIALIZACAO", "DIA", "HORA", "PLD_HORA"), *rows])

    def cvu(self, year: int) -> bytes:
        days = days_between(max(date(year - 1, 12, 26), self.since), min(date(year, 12, 25), self.today))
        weeks = [day for day in days if day.weekday() == 5]
        rows = [
            (week, code, name, f"{cost * wobble(0.04, code, week):.2f}")
            for week in weeks
            for code, (name, _, cost) in PLANTS.items()
        ]
        return _lines([("dat_iniciosemana", "cod_usinaplanejamento", "nom_usina", "val_cvu"), *rows])

    def dispatch(self, month: date) -> bytes:
        rows = [(f"{month} 00:00:00", code, f"UTE.XX.XX.999{code}-0.01") for code in PLANTS]
        return _lines([("din_instante", "cod_usinaplanejamento", "ceg"), *rows])

    def capacity(self) -> bytes:
        rows = [(f"UTE.XX.XX.999{code}-0.01", fuel, "") for code, (_, fuel, _) in PLANTS.items()]
        return _lines([("ceg", "nom_combustivel", "dat_desativacao"), *rows])

    def _posted(self, product: str, place: str, day: date) -> float:
        return round(level(f"posted.{product}", day) * wobble(0.03, place), 1)

    def petrobras(self, products: Sequence[str]) -> bytes:
        from reportlab.pdfgen.canvas import Canvas

        stream, months = io.BytesIO(), self._months(self.since, self.today)
        canvas = Canvas(stream, invariant=True)
        for product in products:
            places = self.catalog.data.posted_locations[f"petrobras.{product}"]
            for start in range(0, len(months), _COLUMNS_A_PAGE):
                dates = months[start : start + _COLUMNS_A_PAGE]
                rows = [["LOCAL", "MODALIDADE", *(f"{day:%d.%m.%Y}" for day in dates)]]
                rows += [
                    [place, "EXA", *(_brazilian(self._posted(product, place, day)) for day in dates)]
                    for place in places
                ]
                draw_table(
                    canvas, f"Preços de {_PRINTED[product]} sem tributos, à vista, por vigência (R$/m³) SIMULADO", rows
                )
        canvas.save()
        return stream.getvalue()

    def refiner_page(self, refiner: str, product: str, month: date) -> bytes:
        days = [day for day in (month, month.replace(day=15)) if self.since <= day <= self.today]
        places = self.catalog.data.posted_locations[f"{refiner}.{product}"] if days else ()
        if refiner == "acelen":
            rows = [["LOCAL", "MODALIDADE VENDA", *(f"{day:%d/%m/%Y}" for day in days)]]
            rows += [
                [f"{place} (BA)", "EXA", *(f"R$ {_brazilian(self._posted(product, place, day), 4)}" for day in days)]
                for place in places
            ]
        else:
            rows = [["Data", "Local", "Modalidade de Venda", "Preço"]]
            rows += [
                [f"{day:%d/%m/%Y}", place, "EXA", f"R$ {_brazilian(self._posted(product, place, day) / 1000, 4)}"]
                for day in days
                for place in places
            ]
        table = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows) if days else ""
        return f"<html><body><h1>Simulado</h1><table>{table}</table></body></html>".encode()

    def capacity_contracts(self) -> bytes:
        rows = [
            {
                "idTso": {"tbg": 1, "tag": 2, "nts": 3}[key.partition(".")[0]],
                "numeroPedido": f"SIM-{year}",
                "tipoProduto": "Anual Extraordinário",
                "nomePontoZona": point.portal[0],
                "fluxoPontoZona": "Entrada" if ".entry." in key else "Saída",
                "dataInicio": f"{year}-01-01",
                "dataFim": f"{year}-12-31",
                "vlTarifaAlocada": f"{4 * wobble(0.4, point.portal[0]) * wobble(0.05, year):.4f}",
                "vlMultiplicador": 1,
            }
            for year in range(self.since.year, self.today.year + 1)
            for key, point in self.catalog.data.transport_points.items()
            if point.portal
        ]
        return json.dumps({"data": {"contratosCarregador": rows}}).encode()

    def _stand_in(self, series: str, first: date) -> list[tuple[date, Decimal]]:
        name, stand_in = next(
            (name, each.stand_in)
            for name, each in self.catalog.data.inputs.items()
            if each.stand_in and series in (each.stand_in.fred, each.stand_in.eia)
        )
        days = (
            self._days("us-daily", first)
            if stand_in.frequency == "daily"
            else self._months(max(first, self.since), self.today)
        )
        return [(day, Decimal(f"{level(name, day):.2f}") / stand_in.times) for day in days]

    def fred(self, series: str, first: date) -> bytes:
        return _lines([("observation_date", series), *self._stand_in(series, first)], ",")

    def eia(self, series: str) -> bytes:
        return workbook_bytes(
            {
                "Data 1": (
                    ("Sourcekey", series),
                    [("Date", "Simulated"), *self._stand_in(series, self.today - timedelta(days=45))],
                )
            }
        )

    def anp(self, name: str) -> bytes:
        months = self._months(self.since, self.today - timedelta(days=20))
        header, groups = (
            (("BaciaAgregada",), [("Santos",)])
            if "produtores" in name
            else (
                ("TipoMercado", "RegiãoAgregada"),
                [("Não Térmico", region) for region in ("Norte-Nordeste", "Sudeste", "Sul-Centro-Oeste")],
            )
        )
        rows = [
            (month.year, month.month, *group, _brazilian(level("anp", month) * wobble(0.06, group), 1))
            for month in months
            for group in groups
        ]
        return _lines([("Ano", "Mês", *header, "Preço em Reais por MMBtu"), *rows], encoding="utf-16")

    def cbio(self, last: date) -> bytes:
        days = self._days("daily", date(last.year, 1, 1), last)
        rows = [
            (f"{day:%d/%m/%Y}", "CBIO", *(_brazilian(level("cbio", day) * share) for share in (0.985, 1.015)), "")
            for day in days
        ]
        return (
            base64.b64encode(_lines([("Data", "Ativo", "Preço Mínimo", "Preço Máximo"), *rows], encoding="latin-1"))
            if rows
            else b'""'
        )


def draw_table(canvas: Any, title: str, rows: Sequence[Sequence[str]]) -> None:
    """One page, ruled with thin rectangles as Excel's export is."""
    edges = [15, 85, *range(120, 121 + 33 * (len(rows[0]) - 2), 33)]
    top, height = 790, 12
    canvas.setFont("Helvetica", 8)
    canvas.drawString(15, 810, title)
    canvas.setFont("Helvetica", 5)
    for number, row in enumerate(rows):
        for left, cell in zip(edges, row, strict=False):
            for line, text in enumerate(cell.split("\n")):
                canvas.drawString(left + 1.5, top - height * number - 5.5 - 5 * line, text)
    for number in range(len(rows) + 1):
        canvas.rect(edges[0], top - height * number, edges[-1] - edges[0], 0.2, stroke=0, fill=1)
    for left in edges:
        canvas.rect(left, top - height * len(rows), 0.2, height * len(rows), stroke=0, fill=1)
    canvas.showPage()
