"""The earlier path of these tables."""

from baliza.intake.contracts import CONTRACTS, contract_columns, parse_contracts  # noqa: F401
from baliza.intake.plant_fuels import PLANT_FUELS, parse_plant_fuels, plant_fuel_columns  # noqa: F401
from baliza.intake.transport_tariffs import TRANSPORT_TARIFFS, parse_transport_tariffs, transport_columns  # noqa: F401
