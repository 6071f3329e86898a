import pytest

from tests.desk.conftest import browser_of  # noqa: F401
from tests.publish.mail_server import MailServer


@pytest.fixture
def mail_server():
    server = MailServer()
    server.start()
    yield server
    server.stop()
