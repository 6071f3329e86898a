"""The shape of each catalog section. docs/catalog.md explains the fields to a desk."""

from baliza.catalog.entries.common import (
    Decimals,
    Entry,
    Frequency,
    Placement,
    Published,
    Range,
    SeriesName,
    Title,
    in_language,
    title_text,
)
from baliza.catalog.entries.formulas import Computed, Constant, Conversion, Formula, Input, RvoStandard, StandIn
from baliza.catalog.entries.gas_power import PowerLimits, RetailLevel, TransportPoint
from baliza.catalog.entries.markets import Hours, Market, Nearest, Place, Product, RoadRoute, Take
from baliza.catalog.entries.reports import ReportEntry, Section, SourceEntry
from baliza.catalog.entries.sections import Sections

__all__ = [
    "Computed",
    "Constant",
    "Conversion",
    "Decimals",
    "Entry",
    "Formula",
    "Frequency",
    "Hours",
    "Input",
    "Market",
    "Nearest",
    "Place",
    "Placement",
    "PowerLimits",
    "Product",
    "Published",
    "Range",
    "ReportEntry",
    "RetailLevel",
    "RoadRoute",
    "RvoStandard",
    "Section",
    "Sections",
    "SeriesName",
    "SourceEntry",
    "StandIn",
    "Take",
    "Title",
    "TransportPoint",
    "in_language",
    "title_text",
]
