"""The earlier path of the simulated deals."""

from baliza.demo.submissions import deals  # noqa: F401
