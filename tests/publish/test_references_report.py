import csv
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pytest

from baliza.records.benchmarks import Reference
from baliza.store import facts
from tests.publish.reading import chapters_of, page, pdf_text

pytestmark = pytest.mark.slow

WEDNESDAY = "2024-07-17"
FOLDER = f"references/{WEDNESDAY}"


def weekly(series, last, *values):
    days = [date.fromisoformat(last) - timedelta(weeks=back) for back in reversed(range(len(values)))]
    return [Reference(series=series, day=day, value=Decimal(value)) for day, value in zip(days, values, strict=True)]


@pytest.fixture(scope="module")
def references(new_desk):
    """Run a week past Wednesday, so that the store holds figures which were not out on it."""
    desk = new_desk()
    desk.override("constants:\n  rule.editors-series-in-files: {values: {1900-01-01: 1}}\n")
    figures = [
        *weekly("reference.anp.pump.gasoline.sp", "2024-07-20", "5.90", "6.00", "6.44"),
        *weekly("reference.anp.pump.ethanol.sp", "2024-07-20", "3.80", "3.90", "4.44"),
        *weekly("reference.anp.pump.gasoline.rs", "2024-07-13", "6.00"),
        *weekly("reference.anp.pump.ethanol.rs", "2024-07-13", "4.80"),
        *weekly("reference.anp.producer.gasoline.brazil", "2024-07-07", "3.10000", "3.20000", "3.77777"),
        *weekly("reference.anp.pump.gasoline.brazil", "2024-04-13", "4.00"),
        *weekly("reference.anp.pump.gasoline.brazil", "2024-07-13", "6.10"),
        *weekly("reference.cepea.hydrous.sao-paulo", "2024-07-12", "2.6543"),
    ]
    database = desk.workspace.database
    with database.writing() as connection:
        write_id = database.add_write(connection, "anp-pump", {each.day for each in figures})
        facts.append(connection, write_id, facts.revisions(database, figures))
    desk.run("references", "2024-04-10", "2024-07-24")
    desk("publish", "references", WEDNESDAY)
    return desk


def test_an_edition_shows_only_what_was_out_by_its_day(references):
    shown = chapters_of(page(references, f"{FOLDER}/weekly-en.html"))
    assert "São Paulo 6.00 (+0.10) 3.90 (+0.10)" in shown["Pump prices"]
    assert "3.2000 +0.1000" in shown["Producer and importer prices"]
    assert "São Paulo 65.00 Rio Grande do Sul 80.00" in shown["Ethanol to gasoline at the pump"]
    values = {row["value"] for row in csv.DictReader(page(references, f"{FOLDER}/prices.csv").splitlines())}
    assert {"6.00", "3.20000"} <= values
    assert not {"6.44", "3.77777"} & values
    assert "3.7778" in page(references, "references/2024-07-24/weekly-en.html")
    assert "3.77777" in page(references, "references/2024-07-24/weekly.csv")


def test_a_change_over_thirteen_weeks_gives_its_date_and_is_no_move_of_the_week(references):
    shown = chapters_of(page(references, f"{FOLDER}/weekly-en.html"))
    assert "+2.10 since 13 Apr" in shown["Key prices"]
    assert "Brazil (since 13 Apr) 6.10 (+2.10)" in shown["Pump prices"]
    assert "6.10" not in shown["Largest moves"]
    assert "6 Jul 3.90 +0.10 +2.6%" in shown["Largest moves"]


def test_a_report_with_no_key_price_of_its_own_shows_the_public_ones_that_were_out(references):
    references("publish", "motor-fuels", WEDNESDAY)
    key_prices = chapters_of(page(references, f"motor-fuels/{WEDNESDAY}/daily-en.html"))["Key prices"]
    assert "Regular gasoline at the pump: Brazil (13 Jul) 6.10" in key_prices
    assert key_prices.endswith("Source: ANP.")


def test_each_form_of_the_report_credits_the_publisher(references):
    shown = chapters_of(page(references, f"{FOLDER}/weekly-pt.html"))
    assert all("Fonte: " in text and "ANP" in text for text in shown.values())
    assert pdf_text(references, f"{FOLDER}/weekly-pt.pdf").count("Fonte: ") == len(shown)
    for path in (f"{FOLDER}/credits.csv", "references/credits.csv"):
        assert "reference.anp.pump.gasoline.sp,ANP\n" in page(references, path)
    workbook = openpyxl.load_workbook(references.home / "output" / FOLDER / "prices.xlsx")
    assert all("ANP" in row[-1] for row in workbook["Series"].iter_rows(min_row=2, values_only=True))


def test_cepea_reaches_no_file_even_where_contracts_may(references):
    assert references.prices("reference.cepea.hydrous.sao-paulo", "2024-07-12")
    output = references.home / "output"
    texts = [path.read_text() for path in output.rglob("*") if path.suffix in (".csv", ".html")]
    texts += [pdf_text(references, path) for path in output.rglob("*.pdf")]
    texts += [str(list(sheet.values)) for path in output.rglob("*.xlsx") for sheet in openpyxl.load_workbook(path)]
    assert not any(word in text.lower() for text in texts for word in ("cepea", "2.6543", "2,6543"))
