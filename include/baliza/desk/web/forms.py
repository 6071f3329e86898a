"""Reads a form that an editor posts, once it is known to come from the desk. `act` in forms.html makes each form."""

import hmac
from decimal import Decimal
from typing import Annotated, NamedTuple
from urllib.parse import parse_qsl

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import FormData

from baliza.arguments import as_number
from baliza.desk.web.access import TYPED_IN, Caller, Editor
from baliza.editing.store_acts import Signature
from baliza.errors import BalizaError
from baliza.intake.files.open_file import MAX_BYTES
from baliza.messages import message
from baliza.publish.language import Language, TypedAmount
from baliza.translation import LANGUAGES

_MAX_FIELDS = 20_000


class Posted(NamedTuple):
    """A form that an editor sent. A program may leave out the fields that say which page it was on."""

    caller: Caller
    form: FormData

    def text(self, name: str) -> str:
        value = self.form.get(name, "")
        return value.strip() if isinstance(value, str) else ""

    def texts(self, name: str) -> list[str]:
        return [value for value in self.form.getlist(name) if isinstance(value, str)]

    def is_changed(self, name: str) -> bool:
        """Whether the editor typed anything but what the page had in the field."""
        shown = dict(parse_qsl(self.text("shown"), keep_blank_values=True))
        return name in self.form and (name not in shown or shown[name].split() != self.text(name).split())

    def whole_number(self, name: str) -> int:
        if not (self.text(name).isascii() and self.text(name).isdigit() and len(self.text(name)) < 10):
            raise BalizaError(
                message("form-field-not-valid", "the form has no valid {name}; reload the page", name=name)
            )
        return int(self.text(name))

    def amount(self, name: str) -> TypedAmount:
        """Reads a number as the page's language writes it. A script names no language, and must send a plain number."""
        code = self.text(TYPED_IN)
        if code in LANGUAGES:
            return Language(code).read_amount(self.text(name))
        return TypedAmount(as_number(self.text(name)), label="")

    def number(self, name: str, unit: str) -> Decimal:
        """Like `amount`, but refuses a label that is not the unit's."""
        code = self.text(TYPED_IN)
        if code in LANGUAGES:
            return Language(code).read_number(self.text(name), unit)
        return as_number(self.text(name))

    @property
    def signature(self) -> Signature:
        return Signature(self.caller.name, self.text("reason"), self.whole_number("seen"))

    @property
    def back(self) -> str:
        """The desk's own address of the page that the form was on, or ""."""
        address = self.text("back")
        is_on_the_desk = address.startswith("/") and address[1:2].isalpha() and address.isprintable()
        return address if is_on_the_desk else ""


async def posted(request: Request, caller: Editor) -> Posted:
    """Reads a posted form and checks its origin. The body is read only once the caller is known to be an editor."""
    if request.headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none"):
        raise HTTPException(403, message("request-from-another-site", "This request came from another site."))
    if int(request.headers.get("content-length", 0)) > MAX_BYTES + 2**20:
        limit = message("upload-too-large", "The limit for a file is {megabytes} MB.", megabytes=MAX_BYTES // 2**20)
        raise HTTPException(413, limit)
    found = Posted(caller, await request.form(max_fields=_MAX_FIELDS))
    has_bearer = request.headers.get("authorization", "").lower().startswith("bearer ")
    if not has_bearer and not hmac.compare_digest(found.text("token").encode(), caller.form_token.encode()):
        raise HTTPException(403, message("form-not-from-desk", "This form is not from the desk. Reload the page."))
    request.state.posted = found  # for a refusal, which shows the form again
    return found


Form = Annotated[Posted, Depends(posted)]
