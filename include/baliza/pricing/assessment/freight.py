"""Assesses monthly road freight. A route with too few submissions is priced by its distance."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from datetime import date, datetime
from decimal import Decimal
from statistics import median

from baliza.calendars.days import days_between
from baliza.catalog.model import in_force
from baliza.exact import ZERO
from baliza.messages import Reason, Text, counted_message, joined, message, term
from baliza.names import slug
from baliza.pricing.assessment.assessor import MIDPOINT, Assessor, AssessorContext
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.one_deal import Deals
from baliza.pricing.assessment.evidence.scrutiny import Distance, hold_far_from_median, hold_if_far_apart
from baliza.pricing.assessment.evidence.verdicts import (
    Assessment,
    Evidence,
    total_volume,
    volume_weighted,
)
from baliza.pricing.assessment.ranges import judgement_for, set_judgement
from baliza.pricing.model.calculator import Context, Family, Linker
from baliza.pricing.model.figures import Figure, derived
from baliza.pricing.roads import CITY, GROUPS, Road, road_network
from baliza.records.submissions import FreightSubmission

Pool = list[tuple[Evidence, Figure]]  # counted submissions, each with its distance
_OWN_TAX_BASES = ("", "with-taxes", "with-icms")
_PER_KM = Reason("figure-submission-per-km", "{submission} per km")
_RATE_PER_KM = message("figure-rate-per-km", "rate per km")


def route_as_given(submission: FreightSubmission) -> str:
    return f"{submission.product}.{submission.origin}.{submission.destination}"


class RoadFreight(Family, Assessor):
    fields = ("low", "high", "vwa")
    unit = "BRL/m3"
    uses = ("freight", "routes")
    method = message(
        "method-road-freight", "assessed; without enough volume and sources, distance times the band's mean rate per km"
    )

    def link(self, linker: Linker) -> None:
        self.hours = self.catalog.data.hours["brasilia"]

    def members(self) -> list[str]:
        return [f"{self.name}.{route}" for route in self.catalog.data.road_routes]

    def member_title(self, suffix: str) -> Text:
        group, *places = suffix.split(".")
        title = joined(map(self.catalog.geography.title_of, places), " - ")
        if places == ["city"]:
            title = message("title-of-city-freight", "City")
        return joined([title, "(biodiesel)"], " ") if group == "biodiesel" else title

    def _submissions(self, context: Context, day: date) -> list[FreightSubmission]:
        """Returns the submissions made since the last assessment's cut-off, sorted by time."""
        opened, closed = (datetime.combine(edge, self.hours.cut_off) for edge in (self.schedule.previous(day), day))
        found = [
            submission
            for dated in days_between(opened.date(), day)
            for group in GROUPS
            for submission in context.snapshot.on(FreightSubmission, group, dated)
            if opened < submission.at <= closed
        ]
        return sorted(found, key=lambda submission: (submission.at, submission.key))

    def _examine(
        self, deals: Deals, submission: FreightSubmission, *, series: str, day: date, seen: set[Hashable]
    ) -> Evidence:
        number = self.catalog.number
        piece = Evidence(submission, "freight", submission.volume)
        piece.figure = Figure(submission.key, submission.price, unit=self.unit, day=submission.day, facts=(submission,))
        deals.follow(piece, series)
        if piece.outcome == "excluded":
            return piece
        if (submission.volume or ZERO) < number("freight.min-load", day):
            return piece.exclude(reasons.BELOW_MINIMUM_LOAD(volume=number("freight.min-load", day)))
        if not 0 <= (submission.loading_date - submission.day).days <= number("freight.loading-days", day):
            return piece.exclude(reasons.OUTSIDE_LOADING_DAYS(days=number("freight.loading-days", day)))
        if submission.received_at and submission.received_at > datetime.combine(day, self.hours.cut_off):
            piece.hold(reasons.LATE)
        if submission.tax_basis not in _OWN_TAX_BASES:
            piece.block(reasons.NO_TAX_RATES)
        self._hold_if_too_large(piece, day)
        claim = (
            series,
            submission.origin,
            submission.day,
            submission.loading_date,
            submission.price,
            submission.volume,
            slug(submission.source),
        )
        if claim in seen:
            piece.hold(reasons.REPEATED)
        if piece.outcome == "used":
            seen.add(claim)
        return piece

    def _hold_if_too_large(self, piece: Evidence, day: date) -> None:
        large = self.catalog.number("freight.min-load", day) * self.catalog.number("scrutiny.large-volume", day)
        if (piece.volume or ZERO) > large:
            piece.hold(reasons.UNUSUAL_VOLUME)

    def assess(self, context: AssessorContext, day: date) -> list[Assessment]:
        deals = self.deals_in(context, day)
        roads = road_network(context, day).roads
        version = in_force(self.catalog.data.freight_bands_km, day)
        bands = version.value if version else ()
        assessments = {route: Assessment(f"{self.name}.{route}", "", []) for route in roads}
        pools: dict[Hashable, Pool] = defaultdict(list)
        seen: set[Hashable] = set()

        def pool_of(route: str, region: str, km: Decimal) -> Pool:
            return pools[route if route == CITY else (route.partition(".")[0], region, bisect_left(bands, km))]

        for submission in self._submissions(context, day):
            own = self._route_of(submission, roads)
            road = roads.get(own)
            if road is None and submission.distance_km:
                km = Figure(
                    term("distance"), submission.distance_km, unit="km", day=submission.day, facts=(submission,)
                )
                road = Road(km, "")
            is_local = (
                road
                and submission.product == "biodiesel"
                and road.distance.value < self.catalog.number("freight.city-km", day)
            )
            routes = []
            if own in roads:
                routes.append(own)
            if is_local and CITY in roads:
                routes.append(CITY)
            for route in routes:
                assert road
                piece = self._examine(deals, submission, series=assessments[route].series, day=day, seen=seen)
                assessments[route].evidence.append(piece)
                if piece.outcome == "used":
                    pool_of(route, road.region, road.distance.value).append((piece, road.distance))
            if not routes:
                unmatched = assessments.setdefault(own, Assessment(f"{self.name}.{own}", "", []))
                unmatched.evidence.append(
                    Evidence(submission, "freight", submission.volume).exclude(reasons.ROUTE_NOT_LISTED)
                )
        self._hold_outliers(assessments, pools, day)
        for route, road in roads.items():
            pool = pool_of(route, road.region, road.distance.value)
            self._set_rates(context, assessments[route], road=road, pool=pool, day=day)
        return list(assessments.values())

    def _route_of(self, submission: FreightSubmission, roads: dict[str, Road]) -> str:
        """Names the submission's route. Either end may be listed under its state, or a state under its city."""
        geography = self.catalog.geography
        routes = (
            f"{submission.product}.{origin}.{destination}"
            for origin in geography.meanings_of(submission.origin)
            for destination in geography.meanings_of(submission.destination)
        )
        return next((route for route in routes if route in roads), route_as_given(submission))

    def _hold_outliers(self, assessments: dict[str, Assessment], pools: dict[Hashable, Pool], day: date) -> None:
        """Tests each route's rates against each other, and a thin route's rates against its distance band's."""
        number = self.catalog.number
        enough = number("scrutiny.outlier-sample", day)
        distance = Distance(number("freight.outlier", day), is_share=True)
        of_thin_routes: set[Evidence] = set()
        for route, assessment in assessments.items():
            counted = [piece for piece in assessment.evidence if piece.outcome == "used"]
            if counted and len(counted) >= enough:
                hold_far_from_median(counted, counted, distance)
                continue
            if len(counted) == 2:
                hold_if_far_apart(counted, distance)
            if route != CITY:
                of_thin_routes.update(counted)
        ratio = number("freight.per-km-ratio", day)
        for pool in pools.values():
            per_km = {piece: piece.price.value / km.value for piece, km in pool if piece.outcome == "used"}
            if per_km and len(per_km) >= enough:
                middle = median(per_km.values())
                for piece, rate in per_km.items():
                    if piece in of_thin_routes and not middle / ratio <= rate <= middle * ratio:
                        piece.hold(reasons.FAR_FROM_BAND(ratio=ratio))
            pool[:] = [(piece, km) for piece, km in pool if piece.outcome == "used"]

    def _set_rates(self, context: Context, assessment: Assessment, *, road: Road, pool: Pool, day: date) -> None:
        number = self.catalog.number
        series = assessment.series
        counted = [piece for piece in assessment.evidence if piece.outcome == "used"]
        sources = {slug(piece.submission.source) for piece in counted}
        judgement = judgement_for(context, series, "", day)
        if judgement and not (judgement.fallback_only and pool):
            set_judgement(assessment, judgement, self.unit)
        elif counted:
            assessment.set_range(counted, self.unit, day, "reports")
        elif pool:
            for field in ("low", "high"):
                assessment.set(field, self._by_distance(series, road, pool, day), "distance")
        else:
            return
        is_judged = assessment.figures["low"].method == "judgement"
        if (
            counted
            and total_volume(counted) >= number("freight.vwa-volume", day)
            and len(sources) >= number("freight.vwa-sources", day)
        ):
            assessment.set("vwa", volume_weighted(series, counted, self.unit, day), "reports")
        elif is_judged:
            assessment.set("vwa", Figure(series, ZERO, unit=self.unit, day=day), MIDPOINT)
            for piece in counted:
                piece.exclude(reasons.JUDGEMENT_SET_RANGE)
            return
        else:
            assessment.set("vwa", self._by_distance(series, road, pool, day), "distance")
        assessment.flag_if_single_source(context, counted or [piece for piece, _ in pool], day)

    def _by_distance(self, series: str, road: Road, pool: Pool, day: date) -> Figure:
        """Multiplies the road's distance by the pool's mean rate per km."""
        per_km = [
            derived(
                _PER_KM(submission=piece.submission.key),
                piece.price.value / km.value,
                unit="BRL/m3/km",
                day=day,
                formula="{0} / {1}",
                terms=[piece.price, km],
            )
            for piece, km in pool
        ]
        volumes = [piece.volume or ZERO for piece, _ in pool]
        weighted = sum((rate.value * volume for rate, volume in zip(per_km, volumes, strict=True)), ZERO)
        mean = weighted / sum(volumes, ZERO)
        formula = counted_message(
            "formula-mean-of-distance-band",
            "volume-weighted mean of {count} reported in the same group, region and distance band",
            "volume-weighted mean of {count} reported in the same group, region and distance band",
            count=len(pool),
        )
        rate = derived(_RATE_PER_KM, mean, unit="BRL/m3/km", day=day, formula=formula, terms=per_km)
        return derived(
            series,
            road.distance.value * mean,
            unit=self.unit,
            day=day,
            formula="{0} * {1}",
            terms=[road.distance, rate],
        )
