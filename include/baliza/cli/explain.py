"""`baliza explain` and `baliza verify`, and an explanation as indented text."""

import json
from collections.abc import Iterator
from datetime import date, datetime
from typing import TYPE_CHECKING

import click

from baliza.cli.common import (
    DATE,
    as_of_option,
    counted,
    echo,
    first_option,
    last_option,
    open_workspace,
    say,
    text_of,
)
from baliza.errors import BalizaError
from baliza.messages import Argument, as_text, counted_message, joined, marked, term
from baliza.queries.price_words import flag_words, method_words, period_text
from baliza.translation import Renderer

if TYPE_CHECKING:
    from baliza.queries.explanation import Explained, ExplainedVerdict, Explanation, Origin, Rationale, Step

_DIFFERENCES_SHOWN = 200
_SUBMISSIONS_BY_OUTCOME = {
    "used": marked("Reports used:"),
    "held": marked("Reports held:"),
    "excluded": marked("Reports excluded:"),
}


class StepWriter:
    """Writes the steps of a day's figure as lines of indented text, in one language."""

    def __init__(self, day: date, language: Renderer) -> None:
        self._day = day
        self._language = language

    def _heading(self, step: "Step") -> str:
        language = self._language
        text = f"{language.render(step.name)} = {language.render(as_text(step.value))}"
        if step.unit not in ("", "1"):
            text += f" {step.unit}"
        if step.day != self._day and step.day.year > 1900:
            text += ", " + language.say("of {day}", day=step.day)
        if step.flags:
            text += f" [{language.render(flag_words(step.flags))}]"
        return text

    def step_lines(self, step: "Step", depth: int, heading: bool = True) -> Iterator[str]:
        formula, numbers = step.workings(self._language)
        is_remark = heading and formula and not numbers and not step.steps
        if heading:
            yield depth * "  " + self._heading(step) + (f" ({formula})" if is_remark else "")
            depth += 1
        pad = depth * "  "
        if formula and not is_remark:
            yield f"{pad}= {formula}"
        if numbers and len(step.steps) > 1:
            yield f"{pad}= {numbers}"
        if step.note:
            yield pad + self._language.say("note: {note}", note=step.note)
        yield from self._origin_lines(step.origins, pad)
        for inner in step.steps:
            yield from self.step_lines(inner, depth)

    def _origin_lines(self, origins: "list[Origin]", pad: str) -> Iterator[str]:
        for origin in origins:
            yield pad + self._language.say("from {origin}", origin=origin.text)


class _Writer(StepWriter):
    """Writes a whole explanation."""

    def __init__(self, found: "Explanation", language: Renderer) -> None:
        super().__init__(found.day, language)
        self._found = found

    def lines(self, title: str) -> Iterator[str]:
        found = self._found
        language = self._language
        yield f"{found.series}, {language.render(as_text(found.day))}: {title}"
        if found.credit:
            yield language.say("Source: {credit}", credit=found.credit)
        for price in found.prices:
            yield ""
            yield from self._price_lines(price)
        if not found.prices:
            yield ""
            yield language.say("Not published: {why}.", why=found.why_not_out)
        for rationale in found.rationale:
            yield ""
            yield from self._rationale_lines(rationale)
        for outcome, heading in _SUBMISSIONS_BY_OUTCOME.items():
            if alike := [judged for judged in found.reports if judged.verdict.outcome == outcome]:
                yield ""
                yield language.say(heading)
            for judged in alike:
                yield from self._verdict_lines(judged)

    def _price_lines(self, price: "Explained") -> Iterator[str]:
        language = self._language
        name = language.render(joined([period_text(price.period), term(price.field)], " "))
        value = "" if price.value is None else language.render(as_text(price.value))
        marks = language.render(joined([term(price.status), method_words(price.method), flag_words(price.flags)]))
        yield f"{name} = {value} {price.unit}  ({marks})"
        # English keeps the time as --as-of takes it.
        time = text_of(price.published_at) if language.code == "en" else price.published_at
        yield "  " + language.say(
            "published {time} with catalog {catalog}, engine {engine}",
            time=time,
            catalog=price.catalog,
            engine=price.engine,
        )
        if price.replay_note:
            yield "  " + language.render(price.replay_note)
        if price.step:
            yield from self.step_lines(price.step, 1, heading=False)

    def _rationale_lines(self, rationale: "Rationale") -> Iterator[str]:
        if rationale.period:
            yield self._language.say("Rationale for {period}:", period=period_text(rationale.period))
        else:
            yield self._language.say("Rationale:")
        for sentence in rationale.sentences:
            yield "  " + self._language.render(sentence)

    def _verdict_lines(self, judged: "ExplainedVerdict") -> Iterator[str]:
        language = self._language
        verdict = judged.verdict
        details: list[Argument] = [term(verdict.type), period_text(judged.period), verdict.day]
        if verdict.price is not None:
            details.append(language.say("price {price}", price=verdict.price))
        if verdict.volume:
            details.append(language.say("volume {volume}", volume=verdict.volume))
        yield "  " + language.render(joined([judged.name, joined(details), verdict.reason], ": "))
        if judged.step:
            formula, numbers = judged.step.workings(language)
            yield f"    = {formula}"
            yield f"    = {numbers}"
        yield from self._origin_lines(judged.origins, "    ")


@click.command()
@click.argument("name", metavar="SERIES")
@click.argument("day", metavar="DATE", type=DATE)
@as_of_option
@click.option("--format", "style", type=click.Choice(["text", "json"]), default="text", show_default=True)
@click.option("--language", type=click.Choice(["en", "pt"]), help="Of the text. Default: BALIZA_LANGUAGE.")
def explain(name: str, day: date, as_of: datetime | None, style: str, language: str | None) -> None:
    """A price's formula, inputs and deals, down to the raw files."""
    from baliza.publish.language import Language
    from baliza.queries import explain as explaining

    workspace = open_workspace()
    found = explaining.explain(workspace, name, day, as_of)
    if style == "json":
        click.echo(json.dumps(found.as_plain(), ensure_ascii=False, indent=1))
        return
    language = language or workspace.settings.language
    title = Language(language, workspace.plan).series_title(found.series)
    click.echo("\n".join(_Writer(found, Renderer(language)).lines(title)))


@click.command()
@first_option
@last_option
def verify(first: date | None, last: date | None) -> None:
    """Replay published prices from what each run could see, and check the raw files' hashes."""
    from baliza.queries import verify as verification

    found = verification.verify(open_workspace(), first or date.min, last or date.max)
    changed = len(found.engine_differences)
    for difference in found.engine_differences[:_DIFFERENCES_SHOWN]:
        echo(difference)
    if changed:
        rows = counted(changed, "{count} row", "{count} rows")
        echo(say("Today's engine differs from an older one in {rows}. The published prices stand.", rows=rows))
    for problem in found.problems[:_DIFFERENCES_SHOWN]:
        echo(problem, err=True)
    if found.problems:
        unexplained = counted_message(
            "verify-found-differences",
            "{count} difference was found that no change of engine explains",
            "{count} differences were found that no change of engine explains",
            count=len(found.problems),
        )
        raise BalizaError(unexplained)
    runs = counted(found.runs, "{count} run", "{count} runs")
    files = counted(found.files, "{count} raw file matches its hash", "{count} raw files match their hashes")
    if changed:
        echo(say("Verified: all else of {runs} replays, and {files}.", runs=runs, files=files))
    else:
        verified = counted(
            found.prices,
            "Verified: {count} price and {runs} replay exactly, and {files}.",
            "Verified: {count} prices of {runs} replay exactly, and {files}.",
            runs=runs,
            files=files,
        )
        echo(verified)
