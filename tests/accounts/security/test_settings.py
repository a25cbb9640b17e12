import http.client
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from annie_site.cli import main
from annie_site.commands import serve
from annie_site.data_dir import DEMO_MARKER, load_key
from tests.servers import running

ROOT = Path(__file__).parents[3]
PUBLIC = {"ANNIE_PUBLIC_URL": "https://annie.example.org"}


def describe_site(folder):
    return {
        "ANNIE_DATA_DIR": str(folder),
        "DATABASE_URL": "",
        "DJANGO_ALLOW_ASYNC_UNSAFE": "",
        "DJANGO_SETTINGS_MODULE": "annie_site.settings",
    }


def annie(*arguments, environment, typed=""):
    command = [sys.executable, "-m", "annie_site", *arguments]
    env = os.environ | environment
    return subprocess.run(command, env=env, input=typed, capture_output=True, text=True)


def read_protection():
    return runpy.run_path(str(ROOT / "annie_site/protection.py"))


@pytest.fixture(scope="module")
def first_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    folder.chmod(0o755)
    arguments = ("create-user", "nadia", "--role", "administrator")
    done = annie(*arguments, environment=describe_site(folder), typed="marble kettle orchard\n")
    assert (done.returncode, done.stdout) == (0, "Created nadia: administrator.\n"), done.stderr
    return folder


@pytest.fixture(scope="module")
def behind_proxy(first_site):
    environment = describe_site(first_site) | PUBLIC
    with running("serve", "--port", "0", "--no-worker", environment=environment) as server:
        yield server


def fetch(server, **headers):
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
    try:
        connection.request("GET", "/sign-in/", headers={"Host": "annie.example.org"} | headers)
        response = connection.getresponse()
        response.read()
        return response
    finally:
        connection.close()


def test_the_production_setting_passes_the_deployment_check(first_site):
    done = annie("check", "--deploy", environment=describe_site(first_site) | PUBLIC)
    assert done.stdout == "System check identified no issues (0 silenced).\n", done.stderr


def test_behind_a_proxy_only_https_is_served(behind_proxy):
    assert fetch(behind_proxy).headers["Location"] == "https://annie.example.org/sign-in/"
    response = fetch(behind_proxy, **{"X-Forwarded-Proto": "https"})
    assert response.status == 200
    assert "max-age=31536000" in response.headers["Strict-Transport-Security"]
    assert re.fullmatch(r"__Host-annie_csrf=.*HttpOnly.*Secure", response.headers["Set-Cookie"])


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_the_database_and_keys_are_their_owners_alone(first_site, behind_proxy):
    modes = {path.name: path.stat().st_mode & 0o777 for path in first_site.iterdir()}
    assert {"annie.sqlite3", "annie.sqlite3-wal", "secret.key", "audit.key"} <= set(modes)
    assert {name for name, mode in modes.items() if mode & 0o077} == set()


def test_each_site_makes_keys_of_its_own(first_site, settings):
    keys = {(first_site / f"{name}.key").read_text() for name in ("secret", "audit")}
    assert len(keys | {settings.SECRET_KEY, settings.ANNIE_AUDIT_KEY}) == 4


@pytest.mark.parametrize("path", ["/sign-in/", "/account/", "/api/v1/rounds/", "/nothing/"])
def test_every_answer_has_the_protective_headers(officer, client_for, path):
    headers = client_for(officer).get(path).headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}
    assert "no-store" in headers["Cache-Control"]
    assert headers["Referrer-Policy"] == "same-origin"


def test_the_demo_has_cookies_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("ANNIE_DATA_DIR", str(tmp_path))
    real = read_protection()
    (tmp_path / DEMO_MARKER).touch()
    demo = read_protection()
    for name in ("SESSION_COOKIE_NAME", "CSRF_COOKIE_NAME"):
        assert real[name] != demo[name]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ANNIE_REQUIRE_TWO_STEP", "ture"),
        ("ANNIE_IDLE_MINUTES", "0"),
        ("ANNIE_IDLE_MINUTES", "half an hour"),
        ("ANNIE_PUBLIC_URL", "http://annie.example.org"),
        ("ANNIE_PUBLIC_URL", "https://example.org/annie"),
        ("ANNIE_TRUSTED_PROXY", "the proxy"),
        ("ANNIE_TIME_ZONE", "Chicago"),
        ("ANNIE_TIME_ZONE", "America"),
        ("ANNIE_SECRET_KEY", "change me"),
        ("ANNIE_AUDIT_KEY", "change me"),
        ("DATABASE_URL", "mysql://annie@localhost/annie"),
        ("DATABASE_URL", "postgres://annie:a/b#c@localhost/annie"),
        ("DATABASE_URL", "annie"),
    ],
)
def test_a_mistyped_setting_stops_annie(monkeypatch, capsys, name, value):
    for each in (PUBLIC | {name: value}).items():
        monkeypatch.setenv(*each)
    monkeypatch.delitem(sys.modules, "annie_site.protection")
    with pytest.raises(SystemExit, match="2"):
        runpy.run_path(str(ROOT / "annie_site/settings.py"))
    assert capsys.readouterr().err.startswith(f"{name} must be")


def test_an_emptied_key_file_is_not_taken_for_a_key(tmp_path, capsys):
    (tmp_path / "audit.key").touch()
    with pytest.raises(SystemExit, match="2"):
        load_key(tmp_path, "audit")
    assert "audit.key must be a random key" in capsys.readouterr().err


def test_the_manual_lists_every_variable_and_no_other():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "annie_site").rglob("*.py"))
    read = set(re.findall(r'(?:read_\w+|environ\.get)\(\s*"([A-Z_]+)"', source))
    listed = re.findall(r"^\| `([A-Z_]+)`", (ROOT / "docs/settings.md").read_text("utf-8"), re.M)
    assert set(listed) == read | {"ANNIE_SECRET_KEY", "ANNIE_AUDIT_KEY"}


@pytest.mark.parametrize(
    ("host", "public_url", "warns"),
    [
        ("0.0.0.0", "", True),
        ("::", "", True),
        ("office-pc", "", True),
        ("127.0.0.1", "", False),
        ("localhost", "", False),
        ("0.0.0.0", "https://annie.example.org", False),
    ],
)
def test_serving_a_network_without_https_warns(
    settings, monkeypatch, capsys, host, public_url, warns
):
    settings.ANNIE_PUBLIC_URL = public_url
    for step in ("prepare_real_database", "serve"):  # Nothing may listen on a network here.
        monkeypatch.setattr(serve, step, lambda *_, **__: None)
    assert main(["serve", "--host", host]) == 0
    assert ("without HTTPS" in capsys.readouterr().err) == warns
