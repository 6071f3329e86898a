"""Writes the pages that come from the catalog and the table readers. Run it with `make docs`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from baliza.catalog.entries import Constant, in_language
from baliza.ingest.kinds import KINDS
from baliza.ingest.templates import GUIDE, guide_of
from baliza.overrides import checked_catalog
from baliza.pricing.formulas import readable
from baliza.pricing.plan import plan_of
from baliza.publish.dictionary import SeriesInfo, dictionary

NOTICE = "`make docs` writes this page. Do not edit it."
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
    quoted = [
        (
            f"`{name}`",
            in_language(each.title),
            each.unit,
            each.frequency,
            "yes" * each.by_period,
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
        (f"`{name}`", values_of(each), each.unit * (each.unit != "1"), each.note)
        for name, each in sorted(catalog.data.constants.items())
    ]
    return "\n\n".join([*parts, "## Constants", table(("Name", "Value", "Unit", "Note"), constants)]) + "\n"


def values_of(constant: Constant) -> str:
    dated = (f"{value}" + f" from {start}" * (start.year > 1900) for start, value in constant.values.items())
    return readable(constant.formula) or "; ".join(dated)


def columns_page() -> str:
    parts = [f"# Desk table columns\n\n{NOTICE} [Desk tables](tables.md) says how files are read."]
    for kind in KINDS.values():
        if kind.is_desk_table:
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


PAGES = {"series.md": series_page, "columns.md": columns_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(__file__).with_name(file).write_text(page(), encoding="utf-8")
