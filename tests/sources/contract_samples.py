"""One small file for each source, in its publisher's layout, for the contract test. Every figure is made up."""

import json
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from baliza.demo.formats import titled_workbook
from baliza.publish.spreadsheets import workbook_bytes
from tests.sources import reference_files
from tests.support.desk import pld, posted_pdf

DAYS = [date(2024, 3, day) for day in (4, 5, 6, 7)]
MONTHS = [date(2024, month, 1) for month in (1, 2, 3, 4)]


class Sample(NamedTuple):
    good: bytes
    one_bad_row: bytes  # the same, with one figure that cannot be read
    header_only: bytes
    other_series: bytes | None = None  # in this layout; the other sources' samples are tried in any case
    other_frequency: bytes | None = None  # in this layout; a file of monthly means is tried in any case
    also_reads: tuple[str, ...] = ()  # the sources whose files it rightly takes


def text_sample(text, figure, **others):
    """For a file whose first line is its header."""
    assert text.count(figure) == 1
    header, _, _ = text.partition("\n")
    return Sample(text.encode(), text.replace(figure, "x" + figure).encode(), f"{header}\n".encode(), **others)


def lines(header, rows):
    return "".join(f"{line}\n" for line in (header, *rows))


def ptax_reply(days=DAYS, third="5.0030", parity=1):
    rates = ["5.0010", "5.0020", third, "5.0040"]
    rows = [
        {
            "paridadeVenda": parity,
            "cotacaoVenda": rate,
            "dataHoraCotacao": f"{day} 13:05:00",
            "tipoBoletim": "Fechamento",
        }
        for day, rate in zip(days, rates, strict=False)
    ]
    return json.dumps({"value": rows}).encode()


def sgs_page(title, days, pattern, unit):
    rows = [f"{day:{pattern}};{unit},{n}123" for n, day in enumerate(days)]
    return lines(f"Data;{title}", [*rows, "Fonte;BCB"])


def ipeadata_page(code):
    rows = [f"{month:%Y.%m};0,5{n}" for n, month in enumerate(MONTHS)]
    return lines(f"Data;Inflação - (% a.m.) - Fonte - {code}", rows)


def fred(series="DCOILBRENTEU", days=DAYS):
    return lines(f"observation_date,{series}", [f"{day},8{n}.15" for n, day in enumerate(days)])


def eia(series="RBRTE", days=DAYS, third=Decimal("82.15"), frequency="Daily"):
    values = [Decimal("80.15"), Decimal("81.15"), third, Decimal("83.15")]
    return workbook_bytes(
        {
            "Contents": (("Worksheet Name", "Description", "Frequency"), [("Data 1", "Spot prices", frequency)]),
            "Data 1": (("Sourcekey", series), [("Date", "Spot price"), *zip(days, values, strict=False)]),
        }
    )


def outlook(brent=(80, 81, 82, 83), code="BREPUUS", months=("Jan", "Feb", "Mar", "Apr")):
    dates = [("Forecast Month -", "", "March 2024"), ("Last Historical Month--- ", "", 202402)]
    prices = [("Forecast date:", "", 2024), ("Thursday", "", *months)]
    if brent:
        prices += [(code, "Brent", *brent), ("NGHHMCF", "Henry Hub", 9, 9, 9, 9), ("NGHHUUS", "Henry Hub", 2, 3, 4, 5)]
    return titled_workbook({"Dates": dates, "2tab": prices})


def page(product, *rows):
    table = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    title = f"Preços de {product} sem tributos, à vista, por vigência (R$/m³)"
    return f"<html><h5>{title}</h5><table>{table}</table></html>".encode()


def posted_grid(second="3.520,00"):
    header = ("LOCAL", "MODALIDADE", "01.03.2024", "06.03.2024")
    return [header, ("Candeias (BA)", "EXA", "3.510,00", second), ("Betim (MG)", "EXA", "3.610,00", "3.620,00")]


def petrobras(rows):
    (_, _, *dates), *body = rows
    return posted_pdf("Diesel S10", dates, body)


def ream_rows(second="R$ 3,5200"):
    header = ("Data", "Local", "Modalidade de Venda", "Preço")
    return [header, ("01/03/2024", "Manaus", "EXA", "R$ 3,5100"), ("06/03/2024", "Manaus", "EXA", second)]


def booking(number, point, tariff, product="Anual Extraordinário", **others):
    dates = {"dataInicio": "2024-01-01", "dataFim": "2024-12-31"}
    where = {"idTso": 2, "nomePontoZona": point, "fluxoPontoZona": "Saída"}
    what = {"numeroPedido": number, "tipoProduto": product, "vlTarifaAlocada": tariff, "vlMultiplicador": 1}
    return dates | where | what | others


def bookings(*rows):
    return json.dumps({"data": {"contratosCarregador": rows}}).encode()


def cbio(days=DAYS, asset="CBIO"):
    rows = [f"{day:%d/%m/%Y};{asset};9{n},10;9{n},90;" for n, day in enumerate(days)]
    return lines("Data;Ativo;Preço Mínimo;Preço Máximo", rows)


@cache
def samples():
    """A new source needs one entry here."""
    dollar = "1 - Taxa de câmbio - Livre - Dólar americano (venda) - diário"
    hours = pld(["2024-03-04", "2024-03-05"], lambda day, hour: f"1{hour:02}.{day[8:]}")
    costs = [
        "2024-03-02;1;ALFA;510.40",
        "2024-03-02;2;BETA;905.20",
        "2024-03-09;1;ALFA;511.40",
        "2024-03-09;2;BETA;906.20",
    ]
    codes = [f"2024-03-01 0{plant}:00:00;80{plant};UTE.GN.RJ.99080{plant}-1.01" for plant in (1, 2, 3, 4)]
    units = [f"UTE.GN.RJ.99080{plant}-1.01;GÁS;201{plant}-06-01;;100.5" for plant in (1, 2, 3, 4)]
    sales = [f"2024;{month};Santos;3{month},5;2906" for month in (1, 2, 3, 4)]
    return {
        "ptax": Sample(
            good=ptax_reply(),
            one_bad_row=ptax_reply(third="x"),
            header_only=ptax_reply(days=[]),
            other_series=ptax_reply(parity=1.08),
            other_frequency=lines("data;venda", [f"{month};5,0123" for month in MONTHS]).encode(),
            also_reads=("ptax-sgs",),
        ),
        "ptax-sgs": text_sample(
            sgs_page(dollar, DAYS, "%d/%m/%Y", 5),
            "5,2123",
            other_series=sgs_page("21619 - Taxa de câmbio - Livre - Euro (venda)", DAYS, "%d/%m/%Y", 5).encode(),
            other_frequency=json.dumps([{"data": f"{day:%d/%m/%Y}", "valor": "4.9"} for day in MONTHS]).encode(),
        ),
        "igpm": text_sample(
            sgs_page("189 - Índice geral de preços do mercado (IGP-M)", MONTHS, "%m/%Y", 0),
            "0,2123",
            other_series=sgs_page("190 - Índice geral de preços (IGP-DI)", MONTHS, "%m/%Y", 0).encode(),
            other_frequency=json.dumps([{"data": f"0{day}/03/2024", "valor": "0.04"} for day in (1, 4, 5)]).encode(),
            also_reads=("igpm-ipeadata",),
        ),
        "ipca": text_sample(
            sgs_page("433 - IPCA - Var. % mensal", MONTHS, "%m/%Y", 1), "1,2123", also_reads=("ipca-ipeadata",)
        ),
        "igpm-ipeadata": text_sample(
            ipeadata_page("IGP12_IGPMG12"), "0,52", other_series=ipeadata_page("IGP12_IGPM12").encode()
        ),
        "ipca-ipeadata": text_sample(ipeadata_page("PRECOS12_IPCAG12"), "0,52"),
        "pld": text_sample(
            hours,
            "SUDESTE;5;18;118.05",
            other_frequency=b"MES_REFERENCIA;SUBMERCADO;PLD\n202403;SUDESTE;61.07\n",
        ),
        "cvu": text_sample(lines("dat_iniciosemana;cod_usinaplanejamento;nom_usina;val_cvu", costs), "906.20"),
        "dispatch": text_sample(lines("din_instante;cod_usinaplanejamento;ceg", codes), "803;"),
        "capacity": text_sample(
            lines("ceg;nom_combustivel;dat_entradaoperacao;dat_desativacao;val_potenciaefetiva", units), "2013-06-01"
        ),
        "petrobras": Sample(
            good=petrobras(posted_grid()),
            one_bad_row=petrobras(posted_grid("#REF!")),
            header_only=petrobras(posted_grid()[:1]),
        ),
        "acelen": Sample(
            good=page("Diesel S10", *posted_grid()),
            one_bad_row=page("Diesel S10", *posted_grid("#REF!")),
            header_only=page("Diesel S10", *posted_grid()[:1]),
            other_series=page("Diesel Marítimo", *posted_grid()),
        ),
        "ream": Sample(
            good=page("Diesel S10", *ream_rows()),
            one_bad_row=page("Diesel S10", *ream_rows("#REF!")),
            header_only=page("Diesel S10", *ream_rows()[:1]),
            other_series=page("Óleo Combustível A1", *ream_rows()),
        ),
        "transport": Sample(
            good=bookings(booking("A-1", "PB", 4.1365), booking("A-2", "SE", 3.9049)),
            one_bad_row=bookings(booking("A-1", "PB", 4.1365), booking("A-2", "SE", "x")),
            header_only=bookings(),
        ),
        "fred": text_sample(
            fred(), "82.15", other_series=fred("DEXBZUS").encode(), other_frequency=fred(days=MONTHS).encode()
        ),
        "eia": Sample(
            good=eia(),
            one_bad_row=eia(third="x"),
            header_only=eia(days=[]),
            other_series=eia("RCLC1"),
            other_frequency=eia(days=[date(2024, 3, 15)], frequency="Monthly"),
        ),
        "eia-outlook": Sample(
            good=outlook(),
            one_bad_row=outlook(brent=(80, 81, "x", 83)),
            header_only=outlook(brent=()),
            other_series=outlook(code="WTIPUUS"),
            other_frequency=outlook(months=("Jan", "Apr", "Jul", "Oct")),
        ),
        "anp-gas": text_sample(lines("Ano;Mês;BaciaAgregada;Preço em Reais por MMBtu;Volume", sales), "33,5"),
        "anp-parity": Sample(
            good=reference_files.parity(),
            one_bad_row=reference_files.parity(third="x"),
            header_only=reference_files.parity(weeks=[]),
            other_series=reference_files.parity(title="Gasolina A Premium"),
            other_frequency=reference_files.parity(weeks=["01/02/2024 A 29/02/2024", "01/03/2024 A 31/03/2024"]),
        ),
        "anp-producer": Sample(
            good=reference_files.producer(),
            one_bad_row=reference_files.producer(third="x"),
            header_only=reference_files.producer(mondays=[]),
            other_series=reference_files.producer(label="Nafta Petroquímica (R$/kg)"),
            other_frequency=reference_files.producer(mondays=MONTHS, days_long=28),
        ),
        "anp-pump": Sample(
            good=reference_files.pump(),
            one_bad_row=reference_files.pump(third="x"),
            header_only=reference_files.pump(sundays=[]),
            other_series=reference_files.pump(price_header="PREÇO MÉDIO DISTRIBUIÇÃO"),
            other_frequency=reference_files.pump(sundays=MONTHS, days_long=28),
        ),
        "cepea": Sample(
            good=reference_files.cepea(),
            one_bad_row=reference_files.cepea(third="x"),
            header_only=reference_files.cepea(days=[]),
            other_series=reference_files.cepea(title="INDICADOR SEMANAL DO ETANOL ANIDRO CEPEA/ESALQ - SÃO PAULO"),
            other_frequency=reference_files.cepea(days=MONTHS),
        ),
        "epa-rin": text_sample(reference_files.rins(), "0.53"),
        "cbio": text_sample(
            cbio(), "92,10", other_series=cbio(asset="CPR").encode(), other_frequency=cbio(MONTHS).encode()
        ),
    }
