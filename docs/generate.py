"""Writes the pages that come from the catalog and the table readers. Run it with `make docs`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from baliza.catalog.entries import Constant, in_language
from baliza.ingest.templates import GUIDE, guide_of
from baliza.kinds import DESK_TABLES, SHIPPED_SOURCES
from baliza.overrides import checked_catalog
from baliza.pricing.assessment.market_lists import market_list
from baliza.pricing.formulas.formulas import readable
from baliza.pricing.plan import plan_of
from baliza.publish.dictionary import SeriesInfo, dictionary

NOTICE = "`make docs` writes this page. Do not edit it."
SOURCES_MARK = "<!-- `make docs` writes this table from each Source. -->"
catalog = checked_catalog()


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    cells = [[cell.replace("*", "\\*") for cell in row] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *cells))


def series_row(info: SeriesInfo) -> list[str]:
    return [
        f"`{info.series}`",
        info.title,
        info.unit,
        info.fields,
        info.schedule,
        info.inputs.replace(" ", ", "),
        info.method,
    ]


def market_row(series: str) -> list[str]:
    terms = market_list(catalog, catalog.data.markets[series])
    specifications = ", ".join(terms.specifications)
    return [f"`{series}`", "<br>".join(terms.places), specifications, terms.size, terms.timing, terms.taxes]


def series_page() -> str:
    infos = dictionary(plan_of(catalog))
    parts = [
        f"# Series\n\n{NOTICE} `baliza series` adds those that only data can name: a desk's contracts, distributors"
        " and\nroutes, and other posted locations and transport points."
    ]
    for name, entry in catalog.data.reports.items():
        rows = [series_row(info) for info in infos if info.report == name]
        parts += [
            f"## {in_language(entry.title)} (`{name}`)",
            table(("Series", "Title", "Unit", "Fields", "Schedule", "Inputs", "Method"), rows),
        ]
    parts += [
        "## What each market takes",
        "[Assessments](assessments.md) says what becomes of anything else. A blank specification is the market's own.",
        table(
            ("Market", "Bases and places", "Specifications", "Size", "Delivery", "Taxes inside"),
            map(market_row, catalog.data.markets),
        ),
    ]
    quoted = [
        (
            f"`{name}`",
            in_language(each.title),
            each.unit,
            each.frequency,
            "yes" if each.by_period else "",
            each.stand_in.fred if each.stand_in else "",
        )
        for name, each in sorted(catalog.data.inputs.items())
        if each.feed == "quotes"
    ]
    parts += [
        "## Inputs of the `quotes` table",
        table(("Series", "Title", "Unit", "Frequency", "By period", "Stand-in"), quoted),
    ]
    constants = [
        (f"`{name}`", values_of(each), "" if each.unit == "1" else each.unit, each.note)
        for name, each in sorted(catalog.data.constants.items())
    ]
    return "\n\n".join([*parts, "## Constants", table(("Name", "Value", "Unit", "Note"), constants)]) + "\n"


def values_of(constant: Constant) -> str:
    dated = (f"{value} from {start}" if start.year > 1900 else f"{value}" for start, value in constant.values.items())
    return readable(constant.formula) or "; ".join(dated)


def columns_page() -> str:
    parts = [f"# Desk table columns\n\n{NOTICE} [Desk tables](tables.md) says how files are read."]
    for kind in DESK_TABLES.values():
        parts += [
            f"## `{kind.name}`: {kind.title}",
            table([word.capitalize() for word in GUIDE], guide_of(catalog, kind.name)),
        ]
    products = [
        (
            f"`{name}`",
            each.unit,
            each.volume_unit,
            each.hours,
            ", ".join(key for key, market in catalog.data.markets.items() if market.product == name),
        )
        for name, each in catalog.data.products.items()
    ]
    return (
        "\n\n".join(
            [*parts, "## Products in `deals`", table(("Product", "Price", "Volume", "Hours", "Markets"), products)]
        )
        + "\n"
    )


def sources_page() -> str:
    """The written page, with its table of sources made afresh."""
    header = ("Kind", "Data", "Publisher", "Formats", "Stale after", "Not seen in a real reply")
    rows = []
    for source in SHIPPED_SOURCES:
        stale_after = f"{source.stale_after.days} d" if source.stale_after else ""
        rows.append((f"`{source.name}`", source.title, source.credit, source.formats, stale_after, source.unverified))
    written = Path(__file__).with_name("sources.md").read_text(encoding="utf-8")
    before, _, rest = written.partition(SOURCES_MARK)
    _, _, after = rest.lstrip().partition("\n\n")
    return f"{before}{SOURCES_MARK}\n\n{table(header, rows)}\n\n{after}"


PAGES = {"sources.md": sources_page, "series.md": series_page, "columns.md": columns_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(__file__).with_name(file).write_text(page(), encoding="utf-8")
