"""Inputs and calculated prices as the first release worked them out."""

from datetime import date

from baliza.catalog.entries import StandIn
from baliza.pricing.formulas.operands import OperandReader
from baliza.pricing.gas.terms import ContractTerms
from baliza.pricing.gas.transport import PointTariffs, booked_tariff, require_agreement
from baliza.pricing.inputs import Inputs
from baliza.pricing.legacy.switches import is_off
from baliza.pricing.model.calculator import Calculator, Context, Result
from baliza.pricing.model.figures import Figure
from baliza.pricing.posted.cells import Postings, PricesInForce
from baliza.pricing.posted.prices import LocationDay, PostedPrices
from baliza.pricing.power import UNKNOWN_FUEL, PlantBurn, PlantFuels
from baliza.records.gas import BookedCapacity, Contract
from baliza.records.line import Line
from baliza.records.posted import PostedPrice
from baliza.records.power import PlantCode


class _Inputs(Inputs):
    """Without `mean-after-its-month`, a monthly stand-in counts, and ages, from the first day of its month."""

    def _is_months_mean(self, stand_in: StandIn, day: date) -> bool:
        return super()._is_months_mean(stand_in, day) and not is_off(self._context.catalog, "mean-after-its-month", day)


class _OperandReader(OperandReader):
    """Without `assumed-rate-is-estimate`, no rate is flagged. Without `own-period`, a quote with none serves any."""

    def rate(self, name: str, day: date) -> Figure:
        if is_off(self._context.catalog, "assumed-rate-is-estimate", day):
            return self._context.constant(name, day)
        return super().rate(name, day)

    def price_or_quote(self, market: Calculator, line: Line, day: date) -> Figure:
        if is_off(self._context.catalog, "own-period", day):
            return self._newest(market, line, day, quoted_periods=[line.period, ""])
        return super().price_or_quote(market, line, day)


class _ContractTerms(ContractTerms):
    """Without `later-terms-cut-short`, later terms erase every row that they overlap, for all of its days."""

    def in_force(self, day: date) -> list[Contract]:
        if is_off(self._context.catalog, "later-terms-cut-short", day):
            return [row for row, later in self.covering(day) if not later]
        return super().in_force(day)


class _PointTariffs(PointTariffs):
    """Without `tariff-by-zone`, a point takes the tariff of its best-ranked product that started last."""

    def points_on(self, day: date) -> list[str]:
        return self.points if is_off(self._catalog, "tariff-by-zone", day) else super().points_on(day)

    def parts(self, point: str, day: date) -> list[Figure]:
        if is_off(self._catalog, "tariff-by-zone", day):
            return [self.base(point, day), *self.surcharges(point, day)]
        return super().parts(point, day)

    def _from_portal(self, point: str, bookings: list[BookedCapacity], day: date) -> Figure:
        if not is_off(self._catalog, "tariff-by-zone", day):
            return super()._from_portal(point, bookings, day)
        ranks = {product: rank for rank, product in enumerate(self._catalog.data.transport_products)}

        def rank(booking: BookedCapacity) -> tuple[int, int]:
            return ranks[booking.product], -booking.day.toordinal()

        top = min(map(rank, bookings))
        best = [booked_tariff(booking) for booking in bookings if rank(booking) == top]
        require_agreement(point, best)
        return best[0]


class _PlantFuels(PlantFuels):
    """Without `units-in-service`, a plant burns the dispatch file's fuel, or else the register's, if that is one."""

    def _in_service(self, codes: list[PlantCode], week: date, day: date) -> PlantBurn:
        if not is_off(self._catalog, "units-in-service", day):
            return super()._in_service(codes, week, day)
        plants = [self._undated[code.ceg] for code in codes if not code.fuel and code.ceg in self._undated]
        labels = [code.fuel for code in codes if code.fuel] or [fuel for plant in plants for fuel in plant.fuels]
        fuels = self._fuels(labels)
        return PlantBurn(fuels - {UNKNOWN_FUEL}, (*codes, *plants)) if len(fuels) == 1 else PlantBurn()


class _Postings(Postings):
    """Without `posted-by-modality`, only a location's latest date counts, with the first modality for each label."""

    def standing(self, location: str, day: date) -> PricesInForce | None:
        if not is_off(self._catalog, "posted-by-modality", day):
            return super().standing(location, day)
        cells = self._snapshot.latest(PostedPrice, location, day)
        if not cells:
            return None
        order = self._catalog.data.modalities
        filled = [cell for cell in cells if cell.value is not None and cell.modality in order]
        filled.sort(key=lambda cell: order.index(cell.modality), reverse=True)
        discounts = {cell.subsidy: cell for cell in filled}
        listed = discounts.pop("", None)
        charged = min(discounts.values(), key=lambda cell: cell.value or 0, default=listed)
        return PricesInForce(cells[0].day, listed, discounts, charged)

    def replaced_on(self, location: str, standing: PricesInForce, day: date) -> PricesInForce | None:
        if is_off(self._catalog, "posted-by-modality", day):
            return None
        return super().replaced_on(location, standing, day)

    def _last_seen(self, location: str, standing: PricesInForce, day: date) -> date:
        if is_off(self._catalog, "posted-by-modality", day):
            return standing.dated
        return super()._last_seen(location, standing, day)


class _PostedPrices(PostedPrices):
    """Without `posted-by-modality`, no `.net` series is published."""

    def _add_net_prices(self, context: Context, day: date, result: Result, found: dict[str, LocationDay]) -> None:
        if not is_off(self.catalog, "posted-by-modality", day):
            super()._add_net_prices(context, day, result, found)


REPLACEMENTS: dict[type, type] = {
    ContractTerms: _ContractTerms,
    Inputs: _Inputs,
    OperandReader: _OperandReader,
    PlantFuels: _PlantFuels,
    PointTariffs: _PointTariffs,
    PostedPrices: _PostedPrices,
    Postings: _Postings,
}
