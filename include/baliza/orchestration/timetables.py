"""A timetable that runs on a catalog schedule's days, at a local time."""

from datetime import date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
import pendulum
from airflow.timetables.base import DagRunInfo, DataInterval, TimeRestriction, Timetable

from baliza import clock
from baliza.calendars.days import DAY, Calendar
from baliza.calendars.schedules import Schedule, ScheduleRule

_STILL_WORTH_RUNNING = timedelta(hours=6)


class PublishingDays(Timetable):
    """The timetable is serialised with its rule and closures, so the scheduler never reads the catalog."""

    def __init__(self, schedule: Schedule, at: time, zone: str) -> None:
        self.schedule = schedule
        self.at = at
        self.zone = zone
        self.description = f"At {at:%H:%M} {zone}, on the days of Baliza's {schedule.name} schedule"  # not shown

    @property
    def summary(self) -> str:
        return f"{self.schedule.name} {self.at:%H:%M}"

    def serialize(self) -> dict[str, Any]:
        closures = sorted(self.schedule.calendar.closures)
        days = {"name": self.schedule.name, "rule": self.schedule.rule, "closures": closures}
        return msgspec.to_builtins({**days, "at": self.at, "zone": self.zone})

    @classmethod
    def deserialize(cls, data: dict[str, Any]) -> "PublishingDays":
        rule = msgspec.convert(data["rule"], ScheduleRule)
        calendar = Calendar(rule.calendar, map(date.fromisoformat, data["closures"]))
        return cls(Schedule(data["name"], rule, calendar), time.fromisoformat(data["at"]), data["zone"])

    def infer_manual_data_interval(self, *, run_after: pendulum.DateTime) -> DataInterval:
        return DataInterval.exact(run_after)

    def _moment(self, day: date) -> pendulum.DateTime:
        """Returns when the day's run starts, in UTC."""
        return pendulum.instance(datetime.combine(day, self.at, ZoneInfo(self.zone))).in_timezone("UTC")

    def _is_too_late(self, day: date, latest: datetime) -> bool:
        # A backfill "to the 24th" arrives as midnight at its start, and means to include that day.
        for zone in ("UTC", self.zone):
            if (local := latest.astimezone(ZoneInfo(zone))).time() == time():
                return day > date(local.year, local.month, local.day)
        return self._moment(day) > latest

    def next_dagrun_info(
        self, *, last_automated_data_interval: DataInterval | None, restriction: TimeRestriction
    ) -> DagRunInfo | None:
        starts: list[datetime] = [restriction.earliest] if restriction.earliest else []
        if last_automated_data_interval:
            starts.append(last_automated_data_interval.end + timedelta(seconds=1))
        if not restriction.catchup or not starts:
            starts.append(clock.now() - _STILL_WORTH_RUNNING)
        start = max(starts)
        day = self.schedule.on_or_after(date(start.year, start.month, start.day) - DAY)
        while self._moment(day) < start:
            day = self.schedule.on_or_after(day + DAY)
        if restriction.latest and self._is_too_late(day, restriction.latest):
            return None
        return DagRunInfo.exact(self._moment(day))
