"""Settings, all from BALIZA_* environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from baliza.errors import BalizaError

SIGN_OFF_MODES = ("all", "exceptions", "none")
SIMULATED_MARKER = "SIMULATED"
EDITORS_DAG = "restatement"  # whoever may edit this DAG is an editor on the desk


@dataclass(frozen=True)
class Settings:
    environ: Mapping[str, str] = field(default_factory=lambda: dict(os.environ), repr=False)

    def _get(self, name: str, default: str = "") -> str:
        return self.environ.get(f"BALIZA_{name}", "").strip() or default

    def number(self, name: str, default: float) -> float:
        text = self._get(name, str(default))
        try:
            if 0 <= float(text) < 1e9:
                return float(text)
        except ValueError:
            pass
        raise BalizaError(f"BALIZA_{name} must be a number of zero or more, not {text!r}")

    @property
    def home(self) -> Path:
        return Path(self._get("HOME", "~/.baliza")).expanduser().absolute()

    @property
    def simulated(self) -> bool:
        return (self.home / SIMULATED_MARKER).exists()

    def _unless_simulated(self, name: str, default: str = "") -> str:
        # A demo home never reaches the real store, folders or alert route, whatever the environment says.
        return default if self.simulated else self._get(name, default)

    @property
    def db_url(self) -> str:
        return self._unless_simulated("DB_URL", f"sqlite:///{self.home / 'baliza.db'}")

    def folder_url(self, name: str) -> str:
        """Where the archive, inbox, output or catalog folder is."""
        return self._unless_simulated(f"{name.upper()}_URL", str(self.home / name))

    @property
    def alert_url(self) -> str:
        return self._unless_simulated("ALERT_URL")

    @property
    def sign_off(self) -> str:
        mode = self._get("SIGN_OFF", "exceptions").lower()
        if mode not in SIGN_OFF_MODES:
            raise BalizaError(f"BALIZA_SIGN_OFF must be one of {', '.join(SIGN_OFF_MODES)}, not {mode!r}")
        return mode

    def source_url(self, publisher: str) -> str:
        """The address set in place of a publisher's own, if any."""
        mirror = self._get("SOURCES_URL").rstrip("/")
        return self._unless_simulated(f"{publisher.upper()}_URL").rstrip("/") or (mirror and f"{mirror}/{publisher}")
