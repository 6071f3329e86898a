"""Small files in the layouts of the public references. Every figure is made up."""

from datetime import date, timedelta
from decimal import Decimal

from baliza.demo.formats import titled_workbook

MONDAYS = [date(2024, 3, day) for day in (4, 11, 18, 25)]
FRIDAYS = [day + timedelta(days=4) for day in MONDAYS]
SUNDAYS_BEFORE = [day - timedelta(days=1) for day in MONDAYS]
WEEKS = [f"{monday:%d/%m/%Y} A {friday:%d/%m/%Y}" for monday, friday in zip(MONDAYS, FRIDAYS, strict=True)]
CEPEA_WEEKLY = "INDICADOR SEMANAL DO ETANOL HIDRATADO COMBUSTÍVEL CEPEA/ESALQ - SÃO PAULO"
RIN_HEADER = "Transfer Date by Week,Transfer Year,RIN Year,Fuel (D Code),QAP Service Type,RIN Price\n"


def book(*rows):
    return titled_workbook({"Plan 1": rows})


def prices(start, third=None):
    """Four that rise by a cent, unless the third is given."""
    values = [Decimal(start) + Decimal(step) / 100 for step in range(4)]
    return values if third is None else [*values[:2], third, values[3]]


def parity(weeks=WEEKS, third=None, title="Diesel A S10", unit="R$/litro", places=("Paulínia", "Itaqui  ")):
    change = Decimal("0.5")
    rows = [
        ("", week, price, *[Decimal(4)] * (len(places) - 1), "", *[change] * len(places))
        for week, price in zip(weeks, prices("4.100001", third), strict=False)
    ]
    return book(("", title), ("", unit), ("", "Data", *places, "", *places), *rows)


def producer(mondays=MONDAYS, third=None, label="Gasolina A Comum (R$/litro)", days_long=6):
    rows = [
        (label, monday, monday + timedelta(days=days_long), Decimal("3.2"), "***", "***", "***", "***", price)
        for monday, price in zip(mondays, prices("3.11248", third), strict=False)
    ]
    header = ("Produto", "Período", "", "Região", "", "", "", "", "Brasil")
    regions = ("", "(A partir de 2013)", "", "Norte", "Nordeste", "Centro-Oeste", "Sul", "Sudeste")
    return book(header, regions, *rows, ("Notas: não inclui ICMS.", *[""] * 7, "Atualizado em 12/04/2024"))


def pump(sundays=SUNDAYS_BEFORE, third=None, price_header="PREÇO MÉDIO REVENDA", days_long=6, unit="R$/l"):
    rows = []
    for sunday, price in zip(sundays, prices("3.80", third), strict=False):
        week = (sunday, sunday + timedelta(days=days_long), "SAO PAULO")
        rows += [(*week, "ETANOL HIDRATADO", unit, price), (*week, "GASOLINA COMUM", "R$/l", Decimal("5.6"))]
    return book(("DATA INICIAL", "DATA FINAL", "ESTADOS", "PRODUTO", "UNIDADE DE MEDIDA", price_header), *rows)


def cepea(days=FRIDAYS, third=None, title=CEPEA_WEEKLY):
    rows = [(f"{day:%d/%m/%Y}", price, "0,45") for day, price in zip(days, prices("2.4665", third), strict=False)]
    return book((title,), ("Fonte: Cepea",), ("Data", "À vista R$", "À vista US$"), *rows)


def rins():
    rows = [
        f'"3/{day.day}/2024","2024","2024","D6","Unverified","${price}"\n'
        for day, price in zip(MONDAYS, prices("0.51"), strict=True)
    ]
    return RIN_HEADER + "".join(rows)


def listing(*weeks):
    """Each week is its heading, its summary's file name, and the day on which it was posted."""
    folder = "https://www.gov.br/anp/arquivos-lpc"
    items = [
        f'<p><strong>{heading}</strong></p><ul><li><a href="{folder}/{name}">Preços</a></li>'
        f'<li><a href="{folder}/revendas.xlsx">Postos</a> <em>(Atualizado em {posted})</em></li></ul>'
        for heading, name, posted in weeks
    ]
    return f"<html>{''.join(items)}</html>".encode()
