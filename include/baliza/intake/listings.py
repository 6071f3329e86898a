"""The earlier path of these tables."""

from baliza.intake.latin_deals import LATIN_DEALS, latin_deal_columns, parse_latin_deals  # noqa: F401
from baliza.intake.tenders import TENDERS, parse_tenders, tender_columns  # noqa: F401
