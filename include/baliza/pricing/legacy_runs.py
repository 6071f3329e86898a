"""Replays the runs of the first release, which recorded no engine, in the way that it worked."""

from collections.abc import Mapping
from datetime import date

from baliza.pricing.evaluation import Evaluation
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.model.figures import Figure
from baliza.pricing.model.scope import Scope
from baliza.pricing.plan import Plan
from baliza.records.line import Line


class _FirstReleaseEvaluation(Evaluation):
    """Follows no later change of a market's base, and reads no price dated after the run's last day."""

    def _bases_in(self, plan: Plan) -> Mapping[str, frozenset[str]]:
        return {}

    def _price_after_range(self, calculator: Calculator, line: Line, day: date) -> Figure | None:
        return None


def evaluation_class(scope: Scope) -> type[Evaluation]:
    return Evaluation if scope.engine else _FirstReleaseEvaluation
