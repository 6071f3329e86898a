"""Spares Great Expectations a third of its time on a small table."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def configurations_kept(expectation_class: Any) -> Iterator[None]:
    """An expectation builds its `configuration` anew at each read. Within this, it builds it once.

    For one validation, in which no expectation is changed, and for one thread at a time.
    """
    built_anew = expectation_class.configuration
    # Each expectation is kept too, so that no other object can get its id.
    kept: dict[int, tuple[Any, Any]] = {}

    def built_once(expectation: Any) -> Any:
        if id(expectation) not in kept:
            kept[id(expectation)] = (expectation, built_anew.fget(expectation))
        _, configuration = kept[id(expectation)]
        return configuration

    expectation_class.configuration = property(built_once)
    try:
        yield
    finally:
        expectation_class.configuration = built_anew
