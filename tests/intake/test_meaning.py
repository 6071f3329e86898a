"""What a file states is used, or the file is refused."""

from datetime import date, datetime, time
from decimal import Decimal

import pytest

from tests.intake.parsing import deal_rows, deal_text, facts, refusal
from tests.support.workbooks import Formatted, as_xlsx

QUOTES = "date;series;value\n"
CONTRACTS = "contrato;rede;início;fim;brent;henry hub;constante;indexado\n"
FREIGHT = (
    "id;produto;origem;destino;data;carregamento;{};{};fonte\n"
    "F;{};Ribeirão Preto;Paulínia;13/03/2024 10:30;18/03/2024;{};{};T\n"
)


@pytest.mark.parametrize(
    ("text", "price", "unit"),
    [
        (deal_text({"preço": "US$ 480,00"}), "480", "USD/m3"),
        (deal_text({"preço": "$480.125"}), "480.125", "USD/m3"),
        (deal_text({"preço": "480 USD"}), "480", "USD/m3"),
        (deal_text({"preço": "R$ 2,48/l"}), "2.48", "BRL/l"),
        (deal_text({"preço": "2.480,50 R$/m3"}), "2480.5", ""),
        (deal_text({"preço": "-R$ 12,50"}), "-12.5", ""),
        (deal_text({"preço": "R$ (12,50)"}), "-12.5", ""),
        (deal_text({"preço": "2,480"}, {"preço": "Preço (R$ por litro)"}), "2.48", "BRL/l"),
        (deal_text({"preço": "2,48"}, {"preço": "preço/litro"}), "2.48", "BRL/l"),
        (deal_text({"preço": "480"}, {"preço": "Precio en dólares"}), "480", "USD/m3"),
        (deal_text({"preço": "480"}, {"preço": "price_usd_m3"}), "480", "USD/m3"),
        (deal_text({"preço": "480", "moneda": "dólar"}), "480", "USD/m3"),
        (deal_text({"preço": "480", "Cur.": "USD"}), "480", "USD/m3"),
        (deal_text({"preço": "2,48", "volume": "150000", "unidade": "litros"}), "2.48", "BRL/l"),
        (deal_text({"volume": "150000", "unidade": "litros"}), "2480.5", ""),
        (deal_text({"preço": "480", "obs": "preço em US$"}), "480", "USD/m3"),
        (deal_text({"obs": "pago em dólar"}, {"preço": "preço (R$/m³, PVU)"}), "2480.5", ""),
        ("Moeda:;USD\n" + deal_text({"preço": "480"}), "480", "USD/m3"),
        (as_xlsx({"Negócios USD": deal_rows({"preço": 480})}), "480", "USD/m3"),
        ("Preços em US$/m³\n" + deal_text({"preço": "480"}), "480", "USD/m3"),
        (deal_text({"preço": "480"}) + "Nota: valores em dólares, volumes em m³.\n", "480", "USD/m3"),
        (deal_text() + "Câmbio do dia: US$ 1 = R$ 4,99\n", "2480.5", ""),
        (as_xlsx({"A": deal_rows({"preço": Formatted(480.125, '"US$" #,##0.00')})}), "480.125", "USD/m3"),
        (as_xlsx({"A": deal_rows({"preço": Formatted(2480.5, "_-[$R$-416]\\ * #,##0.00_-;\\-0")})}), "2480.5", ""),
    ],
    ids=lambda each: str(each)[-45:-15] if isinstance(each, str) else "workbook",
)
def test_a_prices_currency_and_unit_are_taken_wherever_they_stand(text, price, unit):
    (deal,) = facts("deals", text)
    assert (deal.price, deal.unit) == (Decimal(price), unit)


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        (deal_text({"hora": "13:15"}, {"hora": "hora (UTC)"}), "10:15"),
        (deal_text({"hora": "13:15"}, {"hora": "Time GMT"}), "10:15"),
        (deal_text({"hora": "13:15"}, {"data": "data (UTC)"}), "10:15"),
        (deal_text({}, {"hora": "hora (horário de Brasília)"}), "10:15"),
        (deal_text({}, {"hora": "hora (hh:mm)"}), "10:15"),
        (deal_text({"hora": "8:15 a.m. CT"}), "10:15"),
        (deal_text({"hora": "13:15Z"}), "10:15"),
        (deal_text({"hora": "09:15", "fuso": "UTC-4"}), "10:15"),
        (deal_text({"hora": "09:15", "timezone": "America/New_York"}), "10:15"),
        (deal_text({"hora": "13:15"}) + "Horários em UTC\n", "10:15"),
        (deal_text() + "Gerado em 25/03/2024 20:00 UTC\n", "10:15"),
        (deal_text({"hora": "10h15min"}), "10:15"),
        (deal_text({"hora": "às 10h"}), "10:00"),
        (deal_text({"hora": "3pm"}), "15:00"),
        (deal_text({"hora": "", "data": "lunes, 25 de marzo de 2024 a las 10:15 hs"}), "10:15"),
        (deal_text({"hora": "", "data": "2024-03-25T13:15:00.000+00:00"}), "10:15"),
        (deal_text({"hora": "", "data": "25/03/2024 - 10:15"}), "10:15"),
    ],
)
def test_a_time_is_put_on_the_markets_clock(text, clock):
    (deal,) = facts("deals", text)
    assert deal.at == datetime.combine(date(2024, 3, 25), time.fromisoformat(clock))


@pytest.mark.parametrize(
    ("text", "status", "tax_basis"),
    [
        (deal_text({"situação": "Cancelada"}), "cancelled", ""),
        (deal_text({"estado": "anulado"}), "cancelled", ""),
        (deal_text({"cancelado?": "sim"}), "cancelled", ""),
        (deal_text({"obs": "CANCELADO"}), "cancelled", ""),
        (deal_text({"obs": "cancelado pelo cliente"}), "noted as cancelado pelo cliente", ""),
        (deal_text({"obs": "substitui negócio cancelado"}), "", ""),
        (deal_text({"Situação da operação": "pendente"}), "pendente", ""),
        (deal_text({"confirmado": "não"}), "not confirmed", ""),
        (deal_text({"status do pagamento": "pendente", "estado": "SP"}), "", ""),
        ("Negócios cancelados\n" + deal_text(), "cancelled", ""),
        (deal_text({"status": "done"}), "", ""),
        (deal_text({"status": "retificado"}), "amended", ""),
        (deal_text({"status": "em análise"}), "em análise", ""),
        (deal_text({"impostos": "s/ ICMS"}), "", "without-icms"),
        (deal_text({"impuestos": "incluidos"}), "", "with-taxes"),
        (deal_text({"impostos": "diferido"}), "", "diferido"),
        (deal_text({"ICMS incluso?": "não"}), "", "without-icms"),
        (deal_text({"sem impostos": "sim"}), "", "without-taxes"),
        (deal_text({}, {"preço": "preço sem PIS/COFINS"}), "", "without-pis-cofins"),
        (deal_text({}, {"preço": "price (R$/m3, ex-tax)"}), "", "without-taxes"),
        (deal_text({"preço": "2.480,50 sem ICMS"}), "", "without-icms"),
        (deal_text() + "* Preços sem ICMS e PIS/COFINS\n", "", "without-taxes"),
    ],
)
def test_status_and_tax_basis_are_kept(text, status, tax_basis):
    (deal,) = facts("deals", text)
    assert (deal.status, deal.tax_basis) == (status, tax_basis)


@pytest.mark.parametrize(
    ("kind", "text", "field", "value"),
    [
        ("freight", FREIGHT.format("frete (R$/t)", "volume", "hidratado", "90", "45"), "price", "72.81"),
        ("freight", FREIGHT.format("frete", "volume (litros)", "etanol", "90", "45.000"), "volume", "45"),
        ("freight", FREIGHT.format("frete", "volume (t)", "biodiesel", "90", "44"), "volume", "50"),
        ("quotes", "date;series;value\n2024-03-01;nymex.ulsd@2024-04;$2.6512\n", "value", "265.12"),
        ("quotes", "date;series;value;unit\n2024-03-01;crude.mars;200;USc/gal\n", "value", "84"),
        ("routes", "origem;destino;distância (milhas);região\nGoiás;Suape;1000;NE\n", "distance_km", "1609.344"),
        (
            "transport-tariffs",
            "rede;fluxo;ponto;início;tarifa (R$/mil m³)\nTAG;saída;Ceará;2026-01-01;200\n",
            "value",
            "5.36",
        ),
    ],
)
def test_what_can_be_converted_is(kind, text, field, value):
    (fact,) = facts(kind, text)
    assert getattr(fact, field) == Decimal(value)


def days(*cells, header="date", series="crude.mars", **options):
    text = f"{header};series;value\n" + "".join(f"{cell};{series};3\n" for cell in cells)
    return [f"{quote.day:%m-%d}" for quote in facts("quotes", text, **options)]


def test_date_order_is_settled_by_evidence_and_else_day_first():
    assert days("04/01/2024", header="Date (MM/DD/YYYY)") == days("4/1/2024 9:00 AM") == ["04-01"]
    assert days("04/01/2024", dates="month-first") == days("01/04/2024", header="data dd/mm/aaaa") == ["04-01"]
    assert days("01/04/2024", "02/04/2024", "03/04/2024") == ["04-01", "04-02", "04-03"]
    assert days("01/02/2024", "01/03/2024", "01/04/2024", series="crude.maya.k-factor") == ["02-01", "03-01", "04-01"]
    terms = "".join(f"C{month};TAG;01/0{month}/2024;;12;0;0;0\n" for month in (2, 3, 4))
    assert [contract.day.month for contract in facts("contracts", CONTRACTS + terms)] == [2, 3, 4]


@pytest.mark.parametrize(
    ("kind", "text", "says"),
    [
        ("deals", deal_text({"preço": "€ 450"}), "cannot convert EUR/m3"),
        ("deals", deal_text({"preço": "12%"}), "cannot convert pct"),
        ("deals", deal_text({"preço": "US$ 480"}, {"preço": "preço (R$)"}), "both as USD and as BRL"),
        ("deals", deal_text({}, {"preço": "preço (R$/saca)"}), "states 'saca'"),
        ("deals", deal_text({}, {"preço": "preço (R$ mil)"}), "states 'mil'"),
        ("deals", deal_text({}, {"volume": "volume (m³/mês)"}), "for each month"),
        ("deals", deal_text({"unidade": "t"}), "may or may not be for each t"),
        ("deals", deal_text({"moeda": "francos"}), "unknown unit or currency"),
        ("deals", deal_text({}, {"hora": "hora (Tóquio)"}), "states 'toquio'"),
        ("deals", deal_text({"hora": "08:15 CST"}), "CST is winter time"),
        ("deals", deal_text({"data": "25/03/2024 11:00"}), "the time column has 10:15"),
        ("deals", deal_text({"data": "2024-03-25 00:00:00", "hora": ""}), "needs a time of day"),
        ("deals", deal_text({"preço": "480*"}) + "* preço em US$\n", "only some rows"),
        ("deals", "Preços em R$/saca\n" + deal_text(), "states something unknown"),
        ("deals", deal_text({}, {"preço": "preço (CIF)"}), "states 'cif'"),
        ("deals", deal_text({"lado": "bid"}), "seems to give the type"),
        ("deals", deal_text({"id": "2,02403E+13"}), "rounded by a spreadsheet"),
        ("deals", as_xlsx({"A": deal_rows({"id": 2.02403251015001e17})}), "rounded by a spreadsheet"),
        ("deals", as_xlsx({"A": deal_rows({"id": date(2024, 3, 1)})}), "made a date"),
        ("deals", deal_text({"comprador": "S?o Jo?o"}), "an earlier save damaged"),
        ("deals", deal_text({"comprador": "SÃ£o JoÃ£o"}), "an earlier save damaged"),
        ("deals", deal_text({"comprador": "#N/D"}), "spreadsheet's error"),
        ("deals", as_xlsx({"A": deal_rows({"comprador": "=A1"})}), "formula with no saved result"),
        ("freight", FREIGHT.format("frete (R$/t)", "volume", "etanol", "90", "45"), "not BRL/t"),
        ("freight", FREIGHT.format("frete", "volume", "etanol", "US$ 18", "45"), "not USD/m3"),
        ("contracts", CONTRACTS + "A;TAG;2024-01-01;;12;0;R$ 5;0\n", "not BRL/MMBtu"),
        ("quotes", QUOTES + "2024-03-01;crude.mars;R$ 350\n", "not BRL/bbl"),
        ("quotes", "date;series;value;status\n2024-03-01;crude.mars;70;preliminary\n", "status 'preliminary'"),
        ("quotes", QUOTES + "".join(f"04/0{day}/2024;crude.mars;70\n" for day in (4, 5, 8)), "--dates"),
        (
            "quotes",
            as_xlsx(
                {
                    "A": [
                        ["date", "series", "value"],
                        [date(2024, 12, 3), "crude.mars", 70],
                        ["03/13/2024", "crude.mars", 71],
                    ]
                }
            ),
            "swapped day and month",
        ),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 35 else "",
)
def test_what_cannot_be_used_refuses_the_file(kind, text, says):
    assert says in refusal(kind, text)


def test_text_escapes_are_read_as_shown():
    (deal,) = facts("deals", deal_text({"id": '="007"', "comprador": "Usina_x000D_ Aurora"}))
    assert (deal.id, deal.buyer) == ("007", "Usina Aurora")


@pytest.mark.parametrize("period", ["2024/25", "24/25", "2024-2025", "safra 2024/25"])
def test_a_crop_year_is_its_first_year(period):
    assert facts("deals", deal_text({"safra": period}))[0].period == "2024"
