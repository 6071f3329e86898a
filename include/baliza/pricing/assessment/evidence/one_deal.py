"""Finds the submissions that tell one deal, and applies to each what any source or an editor said of that deal."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import TypeVar

from baliza.catalog.model import Catalog
from baliza.messages import Text
from baliza.names import slug
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.allocate import in_time_order, places_agree, whereabouts_of
from baliza.pricing.assessment.evidence.normalise import volume_of
from baliza.pricing.assessment.evidence.verdicts import SAME_DEAL_PLACES, Evidence
from baliza.pricing.model.snapshot import EXCLUDED_BY_EDITOR, Snapshot
from baliza.records.acts import Ruling
from baliza.records.submissions import AMENDED, CANCELLED, Deal, Submission

PricesOf = Callable[[Deal], Collection[Decimal]]  # what a deal's price could be on one market's basis
S = TypeVar("S", bound=Submission)


def _own_versions(versions: Sequence[S]) -> list[S]:
    """Drops the versions of another deal, whose id the first release let a later one take over."""
    own: list[S] = []
    for version in versions:
        if own and version.status != AMENDED and version.day not in {each.day for each in own}:
            own = []
        own.append(version)
    return own


def _why_at_odds(other: Submission) -> Text:
    if other.status == CANCELLED:
        return reasons.CANCELLED_BY_OTHER_SOURCE
    return reasons.AMENDED_APART if other.is_live else reasons.OTHER_STATUS_UNKNOWN


def rulings_by_key(snapshot: Snapshot) -> dict[str, list[Ruling]]:
    found: dict[str, list[Ruling]] = {}
    for ruling in snapshot.table(Ruling):
        for key in (ruling.submission_id, *ruling.others):
            found.setdefault(key, []).append(ruling)
    return found


class Deals:
    """The deals of one snapshot. Submissions from different sources are one deal if they ever said the same."""

    def __init__(
        self,
        catalog: Catalog,
        snapshot: Snapshot,
        rulings: Mapping[str, Sequence[Ruling]],
        prices_of: PricesOf | None = None,
    ) -> None:
        """With a market's `prices_of`, an outright price and a differential can tell one deal."""
        self._catalog = catalog
        self._snapshot = snapshot
        self._prices_of = prices_of
        self._rulings = rulings
        self._alike: dict[tuple[str, date], dict[str, list[Deal]]] = {}
        self._touched: dict[tuple[str, date], list[Deal]] = {}

    def _versions(self, submission: Submission) -> Sequence[Submission]:
        stored = self._snapshot.amended(type(submission), submission.product, submission.day).get(submission.key)
        return _own_versions(stored) if stored else [submission]

    def _terms(self, deal: Deal) -> Hashable:
        """Returns what the submissions of one deal have exactly alike."""
        # With no party named, only the time tells two like deals apart.
        parties = (slug(deal.buyer), slug(deal.seller)) if deal.buyer or deal.seller else deal.at
        volume = round(volume_of(self._catalog, deal) or 0, SAME_DEAL_PLACES)
        return deal.day, deal.type, parties, volume, deal.delivery_start, deal.delivery_end

    def _prices(self, deal: Deal) -> set[Hashable]:
        converted = self._prices_of(deal) if self._prices_of else ()
        return {(deal.price, deal.unit), *(round(price, SAME_DEAL_PLACES) for price in converted)}

    def _could_be_one(self, one: Deal, other: Deal) -> bool:
        """Whether the periods and places agree. A blank agrees with anything."""
        if one.period and other.period and one.period != other.period:
            return False
        return places_agree(self._catalog.geography, whereabouts_of(one), whereabouts_of(other))

    def _agree(self, one: Submission, other: Submission) -> bool:
        if one.key == other.key:
            return True
        assert isinstance(one, Deal) and isinstance(other, Deal)
        is_alike = self._terms(one) == self._terms(other) and self._could_be_one(one, other)
        return is_alike and not self._prices(one).isdisjoint(self._prices(other))

    def _joins(self, group: Sequence[Deal], version: Deal) -> bool:
        """A source tells a deal once. What it sends again under another id is a repeat, which is judged by itself."""
        others = [each for each in group if each.key != version.key]
        return all(slug(each.source) != slug(version.source) and self._could_be_one(each, version) for each in others)

    def _groups(self, versions: Sequence[Deal]) -> list[list[Deal]]:
        """Sorts versions with the same terms into deals."""
        groups: list[list[Deal]] = []
        by_price: dict[Hashable, list[list[Deal]]] = defaultdict(list)
        for version in versions:
            prices = sorted(self._prices(version), key=str)
            group = next((each for price in prices for each in by_price[price] if self._joins(each, version)), [])
            if not group:
                groups.append(group)
                for price in prices:
                    by_price[price].append(group)
            group.append(version)
        return groups

    def _find_alike(self, product: str, day: date) -> dict[str, list[Deal]]:
        """Maps each key to the submissions, as they are now, that said the same as it did of this trade date."""
        histories = {deal.key: [deal] for deal in self._snapshot.on(Deal, product, day)}
        for key, versions in self._snapshot.amended(Deal, product, day).items():
            histories[key] = _own_versions(versions)
        latest = {key: versions[-1] for key, versions in histories.items()}
        by_terms: dict[Hashable, list[Deal]] = defaultdict(list)
        # Live ones pair first, so that a source may cancel a deal and send it again under a new id.
        for deal in sorted(latest.values(), key=lambda deal: (not deal.is_live, deal.at, deal.key)):
            for version in histories[deal.key]:
                if version.day == day:
                    by_terms[self._terms(version)].append(version)
        alike: dict[str, list[Deal]] = defaultdict(list)
        for versions in by_terms.values():
            if len(versions) == 1:
                continue
            for group in self._groups(versions):
                for version in group:
                    alike[version.key] += [latest[each.key] for each in group]
        return alike

    def submissions_of(self, submission: Submission) -> list[Submission]:
        """Returns the submission, and then the others of its deal. A freight rate has no others."""
        found = [submission]
        if not isinstance(submission, Deal):
            return found
        for each in found:  # the list grows as it is read
            for day in sorted({version.day for version in self._versions(each)}):
                if (each.product, day) not in self._alike:
                    self._alike[each.product, day] = self._find_alike(each.product, day)
                for other in self._alike[each.product, day].get(each.key, ()):
                    if other.key not in {known.key for known in found}:
                        found.append(other)
        return found

    def _touched_on(self, product: str, day: date) -> list[Deal]:
        """Returns the day's submissions that are not live, or that an editor has ruled on."""
        if (product, day) not in self._touched:
            deals = self._snapshot.on(Deal, product, day)
            self._touched[product, day] = [deal for deal in deals if not deal.is_live or deal.key in self._rulings]
        return self._touched[product, day]

    def _stands_alone(self, submission: Submission) -> bool:
        """Whether no other submission matters to it: on most days nothing was amended, cancelled or ruled on."""
        if not isinstance(submission, Deal):
            return True
        product, day = submission.product, submission.day
        return not (self._touched_on(product, day) or self._snapshot.amended(Deal, product, day))

    def _is_on(self, ruling: Ruling, submission: Submission) -> bool:
        if ruling.submission_sort != submission.sort:
            return False
        return bool(ruling.fingerprint) or ruling.day in {version.day for version in self._versions(submission)}

    def _latest_ruling(self, submissions: Sequence[Submission], series: str) -> Ruling | None:
        rulings = [
            ruling
            for submission in submissions
            for ruling in self._rulings.get(submission.key, ())
            if ruling.series in ("", series) and self._is_on(ruling, submission)
        ]
        return max(rulings, key=lambda ruling: ruling.write_id, default=None)

    def _at_odds(self, submission: Submission, submissions: Sequence[Submission]) -> list[Submission]:
        others = [each for each in submissions if each.key != submission.key]
        return [each for each in others if not (each.is_live and self._agree(each, submission))]

    def _admitted(self, ruling: Ruling, submissions: Sequence[Submission]) -> Submission | None:
        """Returns the submission that was admitted. None if it has changed since, or another has contradicted it."""
        named = next((each for each in submissions if each.key == ruling.submission_id), None)
        if named is None or not ruling.was_made_on(named):
            return None
        is_contradicted = any(each.write_id > ruling.write_id for each in self._at_odds(named, submissions))
        return None if is_contradicted else named

    def _repeats_an_excluded_deal(self, own: Submission, series: str) -> bool:
        """Whether its source told the same deal before, under an id that an editor excluded."""
        for other in self._touched_on(own.product, own.day):
            if other.key == own.key or slug(other.source) != slug(own.source):
                continue
            ruling = self._latest_ruling([other], series)
            if ruling and not ruling.admit and self._agree(other, own):
                came_later = self._versions(own)[0].write_id > ruling.write_id
                if came_later or in_time_order(other) < in_time_order(own):
                    return True
        return False

    def follow(self, piece: Evidence, series: str) -> None:
        """Applies the latest ruling on the deal, and the status that each of its sources gave it."""
        own = piece.submission
        if own.status == CANCELLED:
            piece.exclude(reasons.CANCELLED_BY_SOURCE)
            return
        stands_alone = self._stands_alone(own)
        if stands_alone and own.is_live and own.key not in self._rulings:
            return
        submissions = [own] if stands_alone else self.submissions_of(own)
        piece.ruling = ruling = self._latest_ruling(submissions, series)
        if ruling and not ruling.admit:
            piece.exclude(EXCLUDED_BY_EDITOR())
            return
        admitted = self._admitted(ruling, submissions) if ruling else None
        piece.admitted = admitted is not None and self._agree(admitted, own)
        if admitted and admitted.status != CANCELLED and not piece.admitted:
            piece.exclude(reasons.OTHER_ADMITTED)
            return
        if not own.is_live:
            piece.hold(reasons.STATUS_UNKNOWN)
        for other in self._at_odds(own, submissions):
            piece.hold(_why_at_odds(other))
        if not stands_alone and self._repeats_an_excluded_deal(own, series):
            piece.hold(reasons.REPEATED)
