import ssl
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from aiosmtpd.smtp import AuthResult

from baliza.editing import commentary
from baliza.editing.store_acts import Signature
from baliza.publish.render import mail
from baliza.runs import mailing
from baliza.runs.mailing import mail_reports
from baliza.store import alerts
from baliza.workspace import Workspace
from tests.publish.mail_server import MailServer
from tests.publish.reading import pdf_pages
from tests.support.desk import deal

pytestmark = pytest.mark.slow

MONDAY, TUESDAY, WEDNESDAY = "2024-03-18", "2024-03-19", "2024-03-20"
RIBEIRAO = "ethanol.hydrous.ribeirao-preto"
ANA, RUI = "ana@example.com", "rui@example.com"
SUBJECT = "[Baliza] Brazil motor fuels · Daily report · {} Mar 2024"


@pytest.fixture
def clock(monkeypatch):
    """Stops the clock on Wednesday evening. A test moves it by setting `time`."""

    class Clock:
        time = datetime(2024, 3, 20, 22, tzinfo=UTC)

    monkeypatch.setattr("baliza.clock.now", lambda: Clock.time)
    return Clock


@pytest.fixture
def fuels(desk, mail_server, clock, monkeypatch):
    monkeypatch.setattr("baliza.runs.outputs.write_day", lambda *_: [])
    desk.environ |= {
        "BALIZA_MAIL_URL": mail_server.url,
        "BALIZA_MAIL_FROM": "Mesa de preços <desk@example.com>",
        "BALIZA_MAIL_TO_EN": ANA,
        "BALIZA_MAIL_TO_MOTOR_FUELS_EN": f"Rui <{RUI}>; ANA@example.com",
    }
    desk.put("deals", [deal(f"D{day}", 2480, day=day) for day in (MONDAY, TUESDAY, WEDNESDAY)])
    return desk


def mail_alerts(desk):
    found = alerts.recent(desk.workspace.database, 50)
    return [alert for alert in reversed(found) if "emailed" in str(alert.title)]


def test_a_report_goes_out_once_when_complete_and_once_when_corrected(fuels, mail_server):
    fuels.environ |= {"BALIZA_SIGN_OFF": "all", "BALIZA_MAIL_TO_PT": "bia@example.com"}
    fuels.run("motor-fuels", WEDNESDAY)
    assert mail_server.messages == []

    typed = "Firm.\nBcc: spy@example.com\n<b>bold</b>"
    day = datetime.fromisoformat(WEDNESDAY).date()
    commentary.write(fuels.workspace, "motor-fuels", day, Signature("ana", "note"), english=typed, portuguese="")
    fuels.edit("approve", "--from", WEDNESDAY, "--to", WEDNESDAY)
    fuels.run("motor-fuels", WEDNESDAY)
    assert mail_server.subjects == [
        SUBJECT.format(20),
        "[Baliza] Combustíveis no Brasil · Relatório diário · 20/03/2024",
    ]
    assert [[each.lower() for each in sent] for sent in mail_server.recipients] == [[ANA, RUI], ["bia@example.com"]]
    english = mail_server.messages[0]
    assert not any(name in str(english.items()).lower() for name in (ANA, RUI, "spy"))
    assert "Bcc: spy@example.com" in english.get_body(["plain"]).get_content()
    assert "&lt;b&gt;bold" in english.get_body(["html"]).get_content()
    (attached,) = english.iter_attachments()
    assert attached.get_filename() == f"motor-fuels-{WEDNESDAY}-daily-en.pdf"
    assert "2,480.00" in pdf_pages(attached.get_content())[0]

    fuels.edit("correct", RIBEIRAO, WEDNESDAY, "--set", "low=2470", "--cause", "clerical")
    fuels("restate")
    assert len(mail_server.messages) == 4
    corrected = mail_server.messages[2]
    assert corrected["Subject"].startswith("[Baliza] Corrected: Brazil motor fuels")
    assert "2,480.00 | 2,470.00 | clerical" in corrected.get_body(["plain"]).get_content()
    assert corrected["Message-ID"] != english["Message-ID"]


def test_a_new_list_gets_only_the_newest_edition_and_history_is_never_sent(fuels, mail_server, clock):
    clock.time += timedelta(days=30)
    fuels.run("motor-fuels", MONDAY, WEDNESDAY)
    clock.time -= timedelta(days=30)
    mail_reports(Workspace(fuels.workspace.settings, digest="a backfill"))
    assert mail_server.messages == []
    mail_reports(fuels.workspace)
    mail_reports(fuels.workspace)
    fuels.edit("correct", RIBEIRAO, MONDAY, "--set", "low=2470", "--cause", "clerical")
    assert mail_server.subjects == [SUBJECT.format(20)]


def test_a_server_that_is_down_fails_no_publication_and_loses_no_edition(fuels, mail_server):
    fuels.run("motor-fuels", MONDAY)
    mail_server.stop()
    fuels.run("motor-fuels", TUESDAY, WEDNESDAY)
    assert fuels.prices(RIBEIRAO, WEDNESDAY)
    mail_server.reply_to_data = "451 try later"
    mail_server.start()
    mail_reports(fuels.workspace)
    assert [alert.title.code for alert in mail_alerts(fuels)] == ["mail-not-sent"]
    mail_server.reply_to_data = "250 OK"
    mail_reports(fuels.workspace)
    assert mail_server.subjects == [SUBJECT.format(day) for day in (18, 19, 20)]
    assert mail_alerts(fuels)[-1].title.code == "alert-recovered"


def test_a_sender_that_died_is_taken_over_and_a_live_one_is_not(fuels, mail_server, clock, monkeypatch):
    real_send = mail.send

    def die(*_):
        raise SystemExit(9)

    monkeypatch.setattr(mail, "send", die)
    assert fuels.attempt("run", "motor-fuels", "--from", WEDNESDAY, "--to", WEDNESDAY, "--offline").code == 9
    monkeypatch.setattr(mail, "send", real_send)
    mail_reports(fuels.workspace)
    assert mail_server.messages == []
    clock.time += timedelta(minutes=11)
    rival = mailing.all_due(fuels.workspace)
    mail_reports(fuels.workspace)
    with mail.connected(mail_server.url) as server:
        mailing._send(fuels.workspace, server, *rival)
    assert mail_server.subjects == [SUBJECT.format(20)]


def test_only_a_recipient_who_was_put_off_is_tried_again(fuels, mail_server):
    fuels.environ["BALIZA_MAIL_TO_EN"] = f"{ANA}, gone@example.com, not an address"
    fuels.environ["BALIZA_MAIL_TO_MOTOR_FUELS_EN"] = RUI
    mail_server.refusals = {RUI: "450 greylisted", "gone@example.com": "550 no such user"}
    fuels.run("motor-fuels", WEDNESDAY)
    del mail_server.refusals[RUI]
    mail_reports(fuels.workspace)
    mail_reports(fuels.workspace)
    assert mail_server.recipients == [[ANA], [RUI]]
    bodies = " ".join(str(alert.body) for alert in mail_alerts(fuels))
    assert "(en): 2, 3." in bodies
    assert "@" not in bodies


def test_wrong_settings_are_alerted_and_the_report_goes_out_once_they_are_mended(fuels, mail_server):
    sound = dict(fuels.environ)
    wrong_settings = [
        {"BALIZA_MAIL_URL": "smtp://127.0.0.1:port"},
        {"BALIZA_MAIL_FROM": "desk@example.com\nBcc: spy@example.com"},
        {"BALIZA_MAIL_TO_EN": "nobody", "BALIZA_MAIL_TO_MOTOR_FUELS_EN": ""},
    ]
    for wrong in wrong_settings:
        fuels.environ = sound | wrong
        fuels.run("motor-fuels", WEDNESDAY)
    assert mail_server.messages == []
    assert "BALIZA_MAIL_URL must start" in str(mail_alerts(fuels)[0].body)
    fuels.environ = sound
    mail_reports(fuels.workspace)
    assert mail_server.subjects == [SUBJECT.format(20)]


def test_a_password_goes_only_over_verified_tls(mail_server, tmp_path, monkeypatch):
    with pytest.raises(mail.MailError, match="no TLS"), mail.connected(mail_server.url.replace("//", "//desk:pw@")):
        pass
    certificate = tmp_path / "certificate.pem"
    key = tmp_path / "key.pem"
    request = [
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-nodes",
        "-subj",
        "/CN=mail",
    ]
    paths = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*request, *paths], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    logins = []

    def authenticator(server, session, envelope, mechanism, login):
        logins.append((login.login, login.password))
        return AuthResult(success=True)

    secured = MailServer(tls_context=context, authenticator=authenticator)
    secured.start()
    url = secured.url.replace("//", "//desk%40example.com:p%2Fw@")
    try:
        with pytest.raises(mail.MailError, match="certificate"), mail.connected(url):
            pass
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        with mail.connected(url):
            assert logins == [(b"desk@example.com", b"p/w")]
    finally:
        secured.stop()
