"""The columns of the desk's tables and of the sources. `column_name` shows one in the reader's language.

Translate a desk table's column with a header that the table accepts, so that a user can type what a message says.
"""

from baliza.messages import marked, marked_in

# fmt: off
COLUMNS = (
    marked_in("column", "amount"), marked_in("column", "asset"), marked_in("column", "auction"),
    marked_in("column", "author"), marked_in("column", "band_period"), marked_in("column", "basin"),
    marked_in("column", "basis"), marked_in("column", "basis_month"), marked_in("column", "brent_pct"),
    marked_in("column", "buyer"), marked_in("column", "cancelled"), marked_in("column", "carbon_intensity"),
    marked_in("column", "cbs"), marked_in("column", "ceg"), marked_in("column", "closes"),
    marked_in("column", "company"), marked_in("column", "confirmed"), marked_in("column", "constant_usd_mmbtu"),
    marked_in("column", "contract"), marked_in("column", "cost"), marked_in("column", "currency"),
    marked_in("column", "date"), marked_in("column", "date_format"), marked_in("column", "day"),
    marked_in("column", "delivery_end"), marked_in("column", "delivery_start"), marked_in("column", "destination"),
    marked_in("column", "distance_km"), marked_in("column", "distributor"), marked_in("column", "end"),
    marked_in("column", "fallback_only"), marked_in("column", "ffa"), marked_in("column", "fixed"),
    marked_in("column", "fixed_period"), marked_in("column", "flow"), marked_in("column", "fuel"),
    marked_in("column", "gross_up"), marked_in("column", "group"), marked_in("column", "henry_hub_pct"),
    marked_in("column", "high"), marked_in("column", "hour"), marked_in("column", "icms"),
    marked_in("column", "id"), marked_in("column", "index"), marked_in("column", "index_base"),
    marked_in("column", "indexed_brl_m3"), marked_in("column", "label"), marked_in("column", "linked_to"),
    marked_in("column", "loading_date"), marked_in("column", "location"), marked_in("column", "low"),
    marked_in("column", "market"), marked_in("column", "mean"), marked_in("column", "mill"),
    marked_in("column", "modality"), marked_in("column", "moisture"), marked_in("column", "month"),
    marked_in("column", "multiplier"), marked_in("column", "name"), marked_in("column", "network"),
    marked_in("column", "new_point"), marked_in("column", "note"), marked_in("column", "number"),
    marked_in("column", "opened"), marked_in("column", "origin"), marked_in("column", "parity"),
    marked_in("column", "period"), marked_in("column", "pis_cofins"), marked_in("column", "place"),
    marked_in("column", "plant"), marked_in("column", "point"), marked_in("column", "price"),
    marked_in("column", "price_type"), marked_in("column", "product"), marked_in("column", "quantity"),
    marked_in("column", "rate"), marked_in("column", "reason"), marked_in("column", "received_at"),
    marked_in("column", "region"), marked_in("column", "reported_at"), marked_in("column", "retired"),
    marked_in("column", "rule"), marked_in("column", "sell"), marked_in("column", "seller"),
    marked_in("column", "series"), marked_in("column", "side"), marked_in("column", "source"),
    marked_in("column", "specification"), marked_in("column", "stamp"), marked_in("column", "start"),
    marked_in("column", "state"), marked_in("column", "status"), marked_in("column", "submarket"),
    marked_in("column", "surcharge"), marked_in("column", "surcharge_name"), marked_in("column", "tariff"),
    marked_in("column", "tax_basis"), marked_in("column", "taxes"), marked_in("column", "tested"),
    marked_in("column", "time"), marked_in("column", "time_zone"), marked_in("column", "timing"),
    marked_in("column", "traded_at"), marked_in("column", "type"), marked_in("column", "unit"),
    marked_in("column", "up_to"), marked_in("column", "value"), marked_in("column", "volume"),
    marked_in("column", "volume_unit"), marked_in("column", "week"), marked_in("column", "year"),
    # Of gas contracts and their volumes
    marked_in("column", "brent_cap"), marked_in("column", "brent_floor"), marked_in("column", "cbs_pct"),
    marked_in("column", "confidential"), marked_in("column", "icms_pct"), marked_in("column", "invoiced"),
    marked_in("column", "kcal_m3"), marked_in("column", "pis_cofins_pct"), marked_in("column", "reset_every"),
    marked_in("column", "reset_month"), marked_in("column", "take_or_pay_pct"), marked_in("column", "up_to_pct"),
    marked_in("column", "window_lag"), marked_in("column", "window_months"),
)
# fmt: on

# Words that a desk table's columns take, other than those in terms.py.
CHOICES = (
    marked("outright"), marked("spot"), marked("term"), marked("fuels"), marked("fuel-oil"), marked("gas"),
    marked("other"), marked("no"), marked("cascade"), marked("independent"), marked("included"), marked("joint"),
    marked("sequential"),
)  # fmt: skip
