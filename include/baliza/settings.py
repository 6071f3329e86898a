"""Settings, all from BALIZA_* environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from baliza.errors import BalizaError
from baliza.messages import message

SIGN_OFF_MODES = ("all", "exceptions", "none")
SIMULATED_MARKER = "SIMULATED"
CONNECTION_SETTINGS = ("DB_CONN_ID", "ALERT_CONN_ID", "STORAGE_CONN_ID")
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
        raise BalizaError(
            message(
                "setting-not-a-number",
                "BALIZA_{name} must be a number of zero or more, not {text!r}",
                name=name,
                text=text,
            )
        )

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
    def connection_ids(self) -> dict[str, str]:
        """The Airflow Connections that are named and not yet read, by setting."""
        return {name: named for name in CONNECTION_SETTINGS if (named := self._unless_simulated(name))}

    def _check_is_read(self, setting: str) -> None:
        # Falling back on the default would quietly give a second store, or lose alerts.
        if self._unless_simulated(setting):
            raise BalizaError(
                message(
                    "connection-not-read",
                    "BALIZA_{name} names an Airflow Connection that this program has not read."
                    " Call baliza.orchestration.connections.read_outside_tasks() first",
                    name=setting,
                )
            )

    @property
    def db_url(self) -> str:
        self._check_is_read("DB_CONN_ID")
        return self._unless_simulated("DB_URL", f"sqlite:///{self.home / 'baliza.db'}")

    def folder_url(self, name: str) -> str:
        """Where the archive, inbox, output or catalog folder is."""
        return self._unless_simulated(f"{name.upper()}_URL", str(self.home / name))

    @property
    def alert_url(self) -> str:
        self._check_is_read("ALERT_CONN_ID")
        return self._unless_simulated("ALERT_URL")

    @property
    def mail_url(self) -> str:
        """The mail server that reports are sent through, as smtp://user:password@host:port."""
        return self._unless_simulated("MAIL_URL")

    @property
    def mail_from(self) -> str:
        return self._get("MAIL_FROM")

    def mail_to(self, report: str, language: str) -> str:
        """Who gets a report in a language: those named for every report, and for this one."""
        names = (f"MAIL_TO_{language}", f"MAIL_TO_{report}_{language}")
        return ",".join(self._unless_simulated(name.upper().replace("-", "_")) for name in names)

    @property
    def heartbeat_url(self) -> str:
        return self._unless_simulated("HEARTBEAT_URL")

    @property
    def airflow_db_url(self) -> str:
        """Airflow's own database, for the task that prunes it. Airflow gives its tasks no way in."""
        return self._get("AIRFLOW_DB_URL")

    @property
    def preload(self) -> str:
        """What an Airflow process imports before it forks: the code of `tasks`, that of `dags`, or nothing."""
        return self._get("PRELOAD").lower()

    @property
    def contact(self) -> str:
        """The operator's email address or page, which publishers see in the User-Agent."""
        return self._get("CONTACT")

    @property
    def language(self) -> str:
        """Of alerts, receipts and errors: en or pt."""
        named = self._get("LANGUAGE", "en")
        code, _, _ = named.lower().replace("_", "-").partition("-")
        if code not in ("en", "pt"):
            raise BalizaError(
                message("setting-language-unknown", "BALIZA_LANGUAGE must be en or pt, not {text!r}", text=named)
            )
        return code

    @property
    def sign_off(self) -> str:
        mode = self._get("SIGN_OFF", "exceptions").lower()
        if mode not in SIGN_OFF_MODES:
            raise BalizaError(
                message(
                    "setting-sign-off-unknown",
                    "BALIZA_SIGN_OFF must be one of {modes}, not {text!r}",
                    modes=", ".join(SIGN_OFF_MODES),
                    text=mode,
                )
            )
        return mode

    def source_url(self, publisher: str) -> str:
        """The address set in place of a publisher's own, if any."""
        mirror = self._get("SOURCES_URL").rstrip("/")
        return self._unless_simulated(f"{publisher.upper()}_URL").rstrip("/") or (mirror and f"{mirror}/{publisher}")
