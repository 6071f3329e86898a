"""Finds what is unusual about an assessment in its own market. That is what an editor is asked to sign off."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal

from baliza.calendars.days import DAY
from baliza.catalog.model import in_force
from baliza.exact import trimmed
from baliza.messages import Text, joined, series_name
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.evidence.scrutiny import Distance
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.assessment.holds import (
    HELD_SUBMISSIONS,
    LARGE_MOVE,
    LARGE_STEP,
    ONE_SOURCE,
    RANGE_CARRIED,
    ROUTINE_SIGN_OFF,
    STRAYS_FROM_WITNESS,
    VWA_OUTSIDE_JUDGEMENT,
)
from baliza.pricing.model.figures import WITHHELD
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import Approval

_MOVE = "sign-off.move"
# A move is measured from a price no older than this, or than this many publications where they are further apart.
_MOVE_WITHIN = timedelta(days=30)
_MOVE_PUBLICATIONS = 3


def _moves_over(distance: Distance, state: Assessed, earlier: Mapping[str, Decimal]) -> bool:
    fields = state.values.keys() & earlier.keys()
    return any(abs(state.values[field] - earlier[field]) > distance.at(earlier[field]) for field in fields)


def _has_vwa_outside_judgement(state: Assessed) -> bool:
    values = state.values
    if state.methods["low"] != "judgement" or "vwa" not in values:
        return False
    return not values["low"] <= values["vwa"] <= values["high"]


class EditorsHolds:
    """Gives the holds that an approval lifts, under one run's sign-off setting."""

    def __init__(self, context: AssessorContext) -> None:
        self._context = context
        self._catalog = context.catalog
        self._approvals: dict[date, dict[str, list[Approval]]] = {}

    def of(self, assessor: Assessor, assessment: Assessment, state: Assessed) -> list[Text]:
        mode = self._context.scope.sign_off
        if mode == "none":
            return []
        holds = self._unusual(assessor, assessment, state)
        if not holds and state.values and mode == "all":
            return [ROUTINE_SIGN_OFF()]
        return holds

    def _unusual(self, assessor: Assessor, assessment: Assessment, state: Assessed) -> list[Text]:
        if not state.values:
            # There would be a price if an editor admitted one of these.
            has_choice = any(piece.outcome == "held" and piece.figure for piece in assessment.evidence)
            return self._held_submissions(state) if has_choice else []
        from_published = assessment.is_single_source
        earlier = self._earlier_values(assessor, state, published_only=from_published)
        move = self._large_move(assessor, state, earlier)
        holds: list[Text] = []
        if state.is_thin:
            is_usual = self._context.scope.sign_off == "exceptions" and self._is_usually_thin(assessor, state)
            if is_usual and not move:
                move = self._thin_move(assessor, state, earlier)
            if move or not (is_usual and earlier):
                holds.append(RANGE_CARRIED() if state.methods["low"] == "carried" else ONE_SOURCE())
        holds += self._held_submissions(state)
        if move:
            holds.append(LARGE_MOVE(distance=move.text) if from_published else LARGE_STEP(distance=move.text))
        if _has_vwa_outside_judgement(state):
            holds.append(VWA_OUTSIDE_JUDGEMENT())
        return holds + self._strays(assessor, state)

    def _held_submissions(self, state: Assessed) -> list[Text]:
        held = sum(verdict.outcome == "held" for verdict in state.verdicts)
        return [HELD_SUBMISSIONS(count=held)] if held else []

    def _earlier_values(self, assessor: Assessor, state: Assessed, *, published_only: bool) -> dict[str, Decimal]:
        """Returns the market's last values, by field. It reads only days that are settled or in this run."""
        day = assessor.schedule.previous(state.day)
        publications = 1
        while publications <= _MOVE_PUBLICATIONS or state.day - day <= _MOVE_WITHIN:
            values = {
                line.field: figure.value
                for line, figure in self._context.standing_prices(assessor, day).items()
                if line.series == state.series
                and (line.period == state.period or assessor.single_period)
                and not (published_only and figure.flags & WITHHELD)
            }
            if values:
                return values
            day = assessor.schedule.previous(day)
            publications += 1
        return {}

    def _allowed_move(self, assessor: Assessor, day: date, share_constant: str) -> Distance:
        """Returns the constant's share, or the market's own outlier distance: a differential can be near zero."""
        version = in_force(assessor.catalog.market_versions.get(assessor.name, {}), day)
        own = version.value.outlier_distance if version else None
        if own is None:
            return Distance(self._catalog.number(share_constant, day), is_share=True)
        return Distance(own, is_share=False)

    def _large_move(self, assessor: Assessor, state: Assessed, earlier: Mapping[str, Decimal]) -> Distance | None:
        """Returns the distance that holds any price, if this one has moved further."""
        if _MOVE not in self._catalog.data.constants or state.methods["low"] in ("carried", "law"):
            return None
        distance = self._allowed_move(assessor, state.day, _MOVE)
        return distance if _moves_over(distance, state, earlier) else None

    def _thin_move(self, assessor: Assessor, state: Assessed, earlier: Mapping[str, Decimal]) -> Distance | None:
        """Returns the distance that holds a carried or single-source price, if this one has moved further."""
        distance = self._allowed_move(assessor, state.day, "sign-off.thin.move")
        if not distance.is_share:
            factor = self._catalog.number("sign-off.thin.distance", state.day)
            distance = Distance(trimmed(distance.amount * factor), is_share=False)
        return distance if _moves_over(distance, state, earlier) else None

    def _approvals_of(self, series: str, day: date) -> Sequence[Approval]:
        if day not in self._approvals:
            self._approvals[day] = defaultdict(list)
            for approval in self._context.snapshot.on(Approval, "", day):
                self._approvals[day][approval.series].append(approval)
        return self._approvals[day].get(series, ())

    def _is_usually_thin(self, assessor: Assessor, state: Assessed) -> bool:
        """Whether editors have lately approved enough of the market's carried or single-source prices."""
        lacking = self._catalog.number("sign-off.thin.approvals", state.day)
        since = state.day - timedelta(days=int(self._catalog.number("sign-off.thin.days", state.day)))
        first_approved = self._context.snapshot.first_day(Approval, "") or date.max
        day = state.day - DAY
        while lacking > 0 and day >= max(since, first_approved):
            for approval in self._approvals_of(state.series, day):
                for stored in self._context.assessed(assessor, day):
                    if stored.is_thin and stored.is_approved_by(approval):
                        lacking -= 1
            day -= DAY
        return lacking <= 0

    def _strays(self, assessor: Assessor, state: Assessed) -> list[Text]:
        """Any reader can see a hold, so its text gives no figure and no gap."""
        references = self._context.references_strayed_from(assessor, state)
        if not references:
            return []
        points = self._catalog.number("witness.points", state.day)
        return [STRAYS_FROM_WITNESS(points=points, references=joined(map(series_name, references)))]
