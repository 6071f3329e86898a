"""The alerts of prices that did not go out, worded from where they stand."""

from baliza.calendars.days import days_text
from baliza.catalog.model import Catalog
from baliza.ingest.alert_texts import DATES, OF_REPORT, WHAT_TO_DO, prices_affected
from baliza.messages import Advice, Text, fingerprint, joined, lines, message, report_name
from baliza.quality.expiring_tables import entry_end
from baliza.standing.publications import Publication
from baliza.standing.states import Standing
from baliza.store.alerts import Alert


def of_lacking_input(report: str, standing: Standing) -> Alert:
    """The alert for an input that is too old or in doubt. A stopped file and a failed download have their own."""
    why = standing.why
    advice: Text = message("supply-the-input", "Supply it; the prices then follow.")
    if why.kind:
        load = message(
            "load-the-input", "Load it with `baliza load {kind} FILE`; the prices then follow.", kind=why.kind
        )
        advice = Advice(command=load, page=advice)
    body = [
        joined([OF_REPORT(report=report_name(report)), DATES(days=days_text(standing.days))], " "),
        message("input-and-detail", "{input}: {detail}.", input=why.subject, detail=why.detail),
        prices_affected(standing.series),
        WHAT_TO_DO(advice=advice),
    ]
    title = message(
        "prices-withheld-for-lack", "{report}: prices withheld for lack of {input}", report=report, input=why.subject
    )
    return Alert(f"missing|{fingerprint(why.subject)}|{why.since}", "missing input", title, lines(body))  # not shown


def of_warning(catalog: Catalog, report: str, key: str, text: Text) -> Alert:
    subject, _, since = key.partition("|")
    constant = catalog.data.constants.get(subject)
    if constant and since == str(constant.known_until):
        return entry_end("constants", subject, constant).alert()  # the watch gives notice under the same key
    title = message("alert-check-this", "{report}: check {subject}", report=report, subject=subject)
    return Alert(f"warning|{key}", "warning", title, text)


def of_unsigned(publication: Publication) -> Alert:
    report, day = publication.report, publication.day
    advice = message("review-pending", "An editor should review them on the desk, or with `baliza pending`.")
    body = lines([prices_affected(publication.series_in("pending")), WHAT_TO_DO(advice=advice)])
    title = message("still-unsigned", "{report}: prices of {day} still wait for sign-off", report=report, day=day)
    return Alert(f"missed|{report}|{day}", "missed publication", title, body)  # not shown


def of_not_run(publication: Publication) -> Alert:
    report, day = publication.report, publication.day
    command = message(
        "run-missed-day",
        "Check its DAGs in Airflow, or run `baliza run {report} --from {day}`."
        " A desk that does not use it can switch it off in the catalog.",
        report=report,
        day=day.isoformat(),
    )
    page = message("check-missed-dags", "Check its DAGs in Airflow.")
    body = [
        message(
            "was-due-at",
            "It was due at {time}, and no run has worked it out.",
            time=publication.due.strftime("%H:%M %Z"),
        ),
        prices_affected(publication.series_in("not-run")),
        WHAT_TO_DO(advice=Advice(command, page)),
    ]
    title = message("publication-missing", "{report}: the publication of {day} is missing", report=report, day=day)
    return Alert(f"missed|{report}|{day}|not-run", "missed publication", title, lines(body))  # not shown
