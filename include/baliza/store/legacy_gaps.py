from msgspec.structs import replace

from baliza.pricing.gaps import Gap
from baliza.pricing.model.missing import Shortfall

_CAUSE_BY_SUBJECT: dict[str, Shortfall] = {  # not shown
    "sign-off": "pending",
    "the price gate": "blocked",
    "a file in quarantine": "quarantine",
    "the cut-off": "cut-off",
}


def with_cause(gap: Gap) -> Gap:
    """Gives its cause to a gap that an earlier release stored. It named no price that a pending one waits for."""
    if gap.cause is not None:
        return gap
    cause = _CAUSE_BY_SUBJECT.get(str(gap.subject), "too-old" if gap.since else "not-supplied")
    if cause in ("pending", "blocked"):
        return replace(gap, cause=cause, subject="")
    is_of_one_input = gap.source in ("quotes", "ptax", "cbio")
    return replace(gap, cause=cause, topic=str(gap.subject) if is_of_one_input else "")
