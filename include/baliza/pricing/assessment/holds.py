"""The reasons for which an assessment is pending. Any reader can see them, so none gives a price or names a file."""

from baliza.messages import CountedReason, Reason, Text
from baliza.pricing.model.snapshot import Assessed

# An editor's approval lifts these.
ROUTINE_SIGN_OFF = Reason("hold-routine-sign-off", "sign-off")  # the price raises no doubt
RANGE_CARRIED = Reason("hold-range-carried", "carried")
ONE_SOURCE = Reason("hold-single-source", "single source")
HELD_SUBMISSIONS = CountedReason("hold-held-submissions", "{count} held report", "{count} held reports")
LARGE_MOVE = Reason("hold-large-move", "moves over {distance} from the last published price")
LARGE_STEP = Reason("hold-large-step", "moves over {distance} from the assessment before")
VWA_OUTSIDE_JUDGEMENT = Reason("hold-vwa-outside-judgement", "its VWA is outside the judged range")
STRAYS_FROM_WITNESS = Reason(
    "hold-strays-from-witness", "strays over {points} points from its usual gap to {references}"
)
SET_ASIDE = Reason("hold-set-aside", "set aside by an editor")
NEEDS_SECOND_PERSON = Reason("hold-needs-second-person", "a second person must approve the judgement")

# No setting or approval lifts these.
WAITS_FOR_FILE = Reason("hold-waits-for-file", "waits for a file in quarantine ({kind}, gate {gate})")
WAITS_FOR_PRICE = Reason("hold-waits-for-price", "waits for a pending price that it is built on")
AWAITS_NAMED_PRICE = Reason("hold-awaits-named-price", "waits for {price}")
BLOCKED_BY_GATE = Reason("hold-blocked-by-gate", "blocked by the price gate")


def gate_of(hold: Text) -> int:
    """Returns the gate of the quarantined file that a hold waits for, or 0 for any other hold."""
    return int(str(hold.arguments["gate"])) if WAITS_FOR_FILE.matches(hold) else 0


def is_for_a_price(hold: Text) -> bool:
    return WAITS_FOR_PRICE.matches(hold) or AWAITS_NAMED_PRICE.matches(hold)


def awaits_approval(state: Assessed) -> bool:
    """Whether an approval would lift any of an assessment's holds."""
    return not all(gate_of(hold) or is_for_a_price(hold) or BLOCKED_BY_GATE.matches(hold) for hold in state.holds)


def is_set_aside(state: Assessed) -> bool:
    return any(map(SET_ASIDE.matches, state.holds))


def lacks_inputs(state: Assessed) -> bool:
    """Whether an assessment waits for a file or for a price with no figure, so that its values are not yet whole."""
    return any(WAITS_FOR_FILE.matches(hold) or AWAITS_NAMED_PRICE.matches(hold) for hold in state.holds)
