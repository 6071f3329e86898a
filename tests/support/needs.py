"""What some tests need from outside the project. They skip without it, except in CI."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def _absent(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def shared(path):
    if not SHARED.is_dir():
        _absent("../shared, with the publishers' sample files and the cases, is absent")
    return SHARED / path


def sample(path):
    return shared(f"samples/{path}")


def program(name):
    found = shutil.which(
        name, path=os.pathsep.join([*map(str, Path("/usr/lib/postgresql").glob("*/bin")), os.environ["PATH"]])
    )
    return found or _absent(f"{name} is not installed")
