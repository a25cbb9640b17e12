import io

import pytest
from django.core.management import CommandError, call_command

from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Role
from annie_site import password_prompt
from annie_site.cli import main
from annie_site.commands import create_user, reset_user
from tests.accounts.security.steps import (
    NEW_PASSWORD,
    give_two_step,
    is_signed_in,
    list_events,
    sign_in,
)


@pytest.fixture
def annie(db, monkeypatch):
    """On the test's database, which is migrated already."""
    for command in (create_user, reset_user):
        monkeypatch.setattr(command, "prepare_database", lambda: None)

    def run(*arguments, typed=f"{NEW_PASSWORD}\r\n"):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        return main(list(arguments))

    return run


def test_create_user_makes_an_account_that_is_ready_to_use(annie):
    assert annie("create-user", "nadia", "--role", "administrator", "--role", "supervisor") == 0
    assert User.objects.get().roles == [Role.SUPERVISOR, Role.ADMINISTRATOR]
    assert is_signed_in(sign_in("nadia", NEW_PASSWORD).client)
    assert list_events(Event.USER_CREATED) == [
        "Annie created the account nadia, by a command on the server"
    ]


@pytest.mark.parametrize(
    ("name", "typed", "said"),
    [
        ("Officer", NEW_PASSWORD, "already an account"),
        ("two words", NEW_PASSWORD, "valid username"),
        ("caf\udce9", NEW_PASSWORD, "valid username"),
        ("nadia", "", "No password was given"),
        ("nadia", "short", "at least 12 characters"),
        ("nadia", "\ufeff" + NEW_PASSWORD, "cannot be typed"),
    ],
)
def test_create_user_explains_bad_input(annie, officer, capsys, name, typed, said):
    assert annie("create-user", name, "--role", "viewer", typed=typed) == 2
    assert said in capsys.readouterr().err
    assert User.objects.count() == 1


def test_at_a_terminal_the_password_is_asked_twice(annie, monkeypatch, capsys):
    answers = iter([NEW_PASSWORD, "a slip", NEW_PASSWORD, NEW_PASSWORD])
    monkeypatch.setattr(password_prompt, "getpass", lambda _: next(answers))
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    assert main(["create-user", "nadia", "--role", "viewer"]) == 2
    assert "differ" in capsys.readouterr().err
    assert main(["create-user", "nadia", "--role", "viewer"]) == 0


def test_reset_user_lets_the_only_administrator_back_in(annie, administrator):
    give_two_step(administrator)
    for _ in range(5):
        sign_in("administrator", "wrong")
    assert annie("reset-user", "administrator", "--password", "--two-step") == 0
    client = sign_in("administrator", NEW_PASSWORD).client
    assert client.get("/").url.startswith("/account/password/")
    assert len(list_events(Event.PASSWORD_RESET) + list_events(Event.TWO_STEP_RESET)) == 2


def test_reset_user_alone_unlocks(annie, officer):
    for _ in range(5):
        sign_in("officer", "wrong")
    assert annie("reset-user", "officer") == 0
    assert is_signed_in(sign_in("officer").client)


@pytest.mark.parametrize(
    "arguments", [["nobody"], ["officer"], ["officer", "--password", "--two-step"]]
)
def test_a_refused_reset_changes_nothing(annie, officer, capsys, arguments):
    assert annie("reset-user", *arguments) == 2
    assert "Nothing was changed" in capsys.readouterr().err
    assert not AuditEvent.objects.exists()
    assert is_signed_in(sign_in("officer").client)


@pytest.mark.parametrize(
    ("name", "instead"), [("createsuperuser", "create-user"), ("changepassword", "reset-user")]
)
def test_djangos_unaudited_commands_point_to_ours(name, instead, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([name, "officer", "--noinput"])
    assert instead in capsys.readouterr().err
    with pytest.raises(CommandError, match=instead):
        call_command(name)
