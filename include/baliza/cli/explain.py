"""`baliza explain` and `baliza verify`, and an explanation as indented text."""

import json
from collections.abc import Iterator
from datetime import date, datetime
from typing import TYPE_CHECKING

import click

from baliza.cli.common import (
    DATE,
    as_of_option,
    echo,
    first_option,
    last_option,
    open_workspace,
    text_of,
)
from baliza.errors import BalizaError
from baliza.translation import Renderer

if TYPE_CHECKING:
    from baliza.queries.explanation import Explained, ExplainedVerdict, Explanation, Step

_DIFFERENCES_SHOWN = 200


def _heading(step: "Step", day: date) -> str:
    text = f"{step.name} = {text_of(step.value)}"
    if step.unit not in ("", "1"):
        text += f" {step.unit}"
    if step.day != day and step.day.year > 1900:
        text += f", of {step.day}"
    if step.flags:
        text += f" [{step.flags}]"
    is_note = not step.numbers and not step.steps
    if step.formula and is_note:
        text += f" ({step.formula})"
    return text


def _step_lines(step: "Step", depth: int, day: date, heading: bool = True) -> Iterator[str]:
    if heading:
        yield depth * "  " + _heading(step, day)
        depth += 1
    pad = depth * "  "
    if step.formula and (not heading or step.numbers or step.steps):
        yield f"{pad}= {step.formula}"
    if step.numbers and len(step.steps) > 1:
        yield f"{pad}= {step.numbers}"
    if step.note:
        yield f"{pad}note: {step.note}"
    for origin in step.origins:
        yield f"{pad}from {origin.text}"
    for inner in step.steps:
        yield from _step_lines(inner, depth, day)


def _price_lines(price: "Explained", day: date) -> Iterator[str]:
    name = " ".join(filter(None, (price.period, price.field)))
    marks = ", ".join(filter(None, (price.status, price.method, price.flags)))
    yield f"\n{name} = {text_of(price.value)} {price.unit}  ({marks})"
    yield f"  published {text_of(price.published_at)} with catalog {price.catalog}, engine {price.engine}"
    if price.replay_note:
        yield f"  {price.replay_note}"
    if price.step:
        yield from _step_lines(price.step, 1, day, heading=False)


def _verdict_lines(judged: "ExplainedVerdict") -> Iterator[str]:
    verdict = judged.verdict
    details = [verdict.type, judged.period, str(verdict.day)]
    if verdict.price is not None:
        details.append(f"price {verdict.price}")
    if verdict.volume:
        details.append(f"volume {verdict.volume}")
    reason = f": {verdict.reason}" if verdict.reason else ""
    yield f"  {verdict.submission_id}: {', '.join(filter(None, details))}{reason}"
    if judged.step:
        yield f"    = {judged.step.formula}"
        yield f"    = {judged.step.numbers}"
    for origin in judged.origins:
        yield f"    from {origin.text}"


def _prices_lines(found: "Explanation") -> Iterator[str]:
    if found.credit:
        yield f"Source: {found.credit}"
    for price in found.prices:
        yield from _price_lines(price, found.day)
    if not found.prices:
        yield "\nNot published."


def _submissions_lines(found: "Explanation") -> Iterator[str]:
    for outcome in ("used", "held", "excluded"):
        alike = [judged for judged in found.reports if judged.verdict.outcome == outcome]
        if alike:
            yield f"\nReports {outcome}:"
        for judged in alike:
            yield from _verdict_lines(judged)


def _explanation_lines(found: "Explanation", title: str, language: str) -> Iterator[str]:
    """The whole explanation. The title and the rationale come already translated, and the rest is translated here."""
    yield f"{found.series}, {Renderer(language).render(str(found.day))}: {title}"
    yield from (Renderer(language).render(line) for line in _prices_lines(found))
    for rationale in found.rationale:
        yield f"\nRationale for {rationale.period}:" if rationale.period else "\nRationale:"
        sentences = rationale.pt if language == "pt" else rationale.en
        for sentence in sentences:
            yield f"  {sentence}"
    yield from (Renderer(language).render(line) for line in _submissions_lines(found))


@click.command()
@click.argument("name", metavar="SERIES")
@click.argument("day", metavar="DATE", type=DATE)
@as_of_option
@click.option("--format", "style", type=click.Choice(["text", "json"]), default="text", show_default=True)
@click.option("--language", type=click.Choice(["en", "pt"]), help="Of the text. Default: BALIZA_LANGUAGE.")
def explain(name: str, day: date, as_of: datetime | None, style: str, language: str | None) -> None:
    """A price's formula, inputs and deals, down to the raw files."""
    import msgspec

    from baliza.publish.language import Language
    from baliza.queries import explain as explaining

    workspace = open_workspace()
    found = explaining.explain(workspace, name, day, as_of)
    if style == "json":
        click.echo(json.dumps(msgspec.to_builtins(found), ensure_ascii=False, indent=1))
        return
    language = language or workspace.settings.language
    title = Language(language).series_title(workspace.plan.lead_calculator(found.series), found.series)
    click.echo("\n".join(_explanation_lines(found, title, language)))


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
        echo(f"Today's engine differs from an older one in {changed:,} rows. The published prices stand.")
    for problem in found.problems[:_DIFFERENCES_SHOWN]:
        echo(problem, err=True)
    if found.problems:
        raise BalizaError(f"{len(found.problems):,} differences were found that no change of engine explains")
    if changed:
        echo(f"Verified: all else of {found.runs:,} runs replays, and {found.files:,} raw files match their hashes.")
    else:
        echo(
            f"Verified: {found.prices:,} prices of {found.runs:,} runs replay exactly, and {found.files:,} raw files"
            " match their hashes."
        )
