"""The errors that turn a task red. Each has a `reason` that any of Airflow's viewers may read, in a log or a note."""

import traceback

from airflow.sdk.exceptions import AirflowFailException

from baliza.messages import Text, message
from baliza.store.database import StoreError


class StepStopped(AirflowFailException):
    """Turns the task red with no retry."""

    def __init__(self, reason: Text) -> None:
        super().__init__(str(reason))
        self.reason = reason


class AlreadyAlerted(StepStopped):
    """Turns the task red with no retry and no second alert."""


class RunRefused(StepStopped):
    """The run was triggered with wrong dates or keys, so clearing it cannot help."""

    def __init__(self, cause: Text) -> None:
        super().__init__(message("run-refused", "the run was refused, and nothing was done: {cause}", cause=cause))


class StepFailed(Exception):
    """Replaces an error in the task log, because the error's message may name a desk file or quote its rows."""

    def __init__(self, error: Exception) -> None:
        self.error = error
        said: Text = message("step-error-withheld", "its message is kept from Airflow's viewers")
        if isinstance(error, StoreError):
            said = error.reason
        self.reason = message(
            "step-failed", "{error}: {said}. See the alert, or `baliza alerts`.", error=type(error).__name__, said=said
        )
        frames = "".join(traceback.format_tb(error.__traceback__))
        super().__init__(f"{self.reason}\n{frames}")
