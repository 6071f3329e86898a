"""The earlier path of these tables."""

from baliza.intake.retail_tariffs import RETAIL_TARIFFS, parse_retail_tariffs, retail_columns  # noqa: F401
