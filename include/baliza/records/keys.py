"""The keys with which a spreadsheet or a script reads the API."""

from baliza.names import slug
from baliza.records.acts import Act


class ApiKey(Act, kw_only=True):
    """The issue of a named key, or its revocation. The secret itself is stored nowhere."""

    sort = "api-key"
    series: str = ""
    name: str
    digest: str  # the secret's SHA-256
    revoked: bool = False

    @property
    def key(self) -> str:
        return slug(self.name)
