"""Baliza: an open price desk for Brazilian and Latin American energy."""

from typing import Any

__all__ = ["average", "budget", "invoice", "prices", "series"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that parsing a DAG file never imports pandas.
    if name in __all__:
        from importlib import import_module

        return getattr(import_module("baliza.queries.frames"), name)
    raise AttributeError(f"module 'baliza' has no attribute {name!r}")
