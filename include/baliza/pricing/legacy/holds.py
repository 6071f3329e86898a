"""Sign-off without the rule `hold-the-unusual`."""

from datetime import date

from baliza.messages import Text
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.evidence.verdicts import Assessment
from baliza.pricing.assessment.holds import LARGE_MOVE, ONE_SOURCE, RANGE_CARRIED
from baliza.pricing.assessment.unusual import EditorsHolds
from baliza.pricing.legacy.switches import is_off
from baliza.pricing.model.figures import SINGLE_SOURCE
from baliza.pricing.model.snapshot import Assessed
from baliza.pricing.witnesses.compare import Comparer

_RULE = "hold-the-unusual"


class _EditorsHolds(EditorsHolds):
    """Holds every price that is carried or flagged single-source, and measures a move from the last published one."""

    def _unusual(self, assessor: Assessor, assessment: Assessment, state: Assessed) -> list[Text]:
        if not is_off(self._catalog, _RULE, state.day):
            return super()._unusual(assessor, assessment, state)
        if not state.values:
            return []
        holds: list[Text] = []
        if state.methods["low"] == "carried":
            holds.append(RANGE_CARRIED())
        if state.flags & SINGLE_SOURCE:
            holds.append(ONE_SOURCE())
        holds += self._held_submissions(state)
        if move := self._large_move(assessor, state, self._earlier_values(assessor, state, published_only=True)):
            holds.append(LARGE_MOVE(distance=move.text))
        return holds + self._strays(assessor, state)


class _Comparer(Comparer):
    """Compares a reference with the day's own price, however old it is."""

    def _lags(self, dated: date, day: date) -> bool:
        return not is_off(self._catalog, _RULE, day) and super()._lags(dated, day)


REPLACEMENTS: dict[type, type] = {Comparer: _Comparer, EditorsHolds: _EditorsHolds}
