"""What an editor says about a report's day."""

from baliza.records.acts import Act


class Commentary(Act, kw_only=True):
    """Plain text, in either language or both. A later version replaces it, and an empty one takes it down."""

    sort = "commentary"
    series: str = ""
    report: str
    english: str = ""
    portuguese: str = ""

    @property
    def topic(self) -> str:
        return self.report

    def text_in(self, language: str) -> str:
        """The other language's text serves where this one's is missing."""
        if language == "pt":
            return self.portuguese or self.english
        return self.english or self.portuguese
