"""`annie serve` as its user meets it."""

import signal
import socket
import stat

from tests.installations import Installation
from tests.processes import is_running, list_descendants, needs_linux
from tests.servers import PATIENCE_SECONDS, wait_until
from tests.visitors import is_healthy

TOTP_MIGRATIONS = "SELECT name FROM django_migrations WHERE app = 'otp_totp'"


@needs_linux
def test_a_first_start_says_how_to_get_in_and_ctrl_c_stops_everything(tmp_path, capfd):
    installation = Installation(tmp_path, shares_keys=False)
    with installation.serving() as server:
        assert "annie create-user NAME --role administrator" in server.printed
        wait_until(lambda: installation.query("SELECT * FROM placement_workerpulse"))
        assert is_healthy(server)
        wait_until(lambda: len(list_descendants(server.process.pid)) > 5)
        started = list_descendants(server.process.pid)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE_SECONDS) == 0
    wait_until(lambda: not any(map(is_running, started)))
    assert capfd.readouterr().err == ""
    assert not (tmp_path / "backups").exists()


def test_an_upgrade_is_backed_up_first_and_a_busy_port_is_explained(older, tmp_path):
    with older.serving("--no-worker") as server:
        assert "create-user" not in server.printed
    assert len(older.query(TOTP_MIGRATIONS)) > 2
    (backup,) = (older.folder / "backups").iterdir()
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    assert older.query("SELECT kind FROM accounts_auditevent WHERE number = 2") == [
        ("backup_made",)
    ]

    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        printed = older.run("serve", "--port", port, status=2)
    assert f"Cannot listen on 127.0.0.1, port {port}" in printed
    assert "Choose another with --port" in printed
    assert list((older.folder / "backups").iterdir()) == [backup]

    older.query("UPDATE accounts_user SET username = 'renamed'")
    assert "up to event 1." in older.run("restore", backup, "--replace")
    assert older.query("SELECT username FROM accounts_user") == [("ann",)]


def test_an_upgrade_that_fails_midway_changes_nothing(older):
    older.query("DELETE FROM django_migrations WHERE app = 'sessions'")  # It comes last, and fails.
    assert "bring it up to date" in older.run("serve", "--port", 0, status=2)
    assert len(older.query(TOTP_MIGRATIONS)) == 2
    assert "last_used_at" not in str(older.query("PRAGMA table_info(otp_totp_totpdevice)"))
    assert list((older.folder / "backups").iterdir()) == []


def test_a_database_of_a_later_version_is_left_alone(older):
    older.query(
        "INSERT INTO django_migrations VALUES (999, 'placement', '9999_later', '2030-01-01')"
    )
    assert "later version of Annie" in older.run("serve", "--port", 0, status=2)
    assert len(older.query(TOTP_MIGRATIONS)) == 2


def test_a_host_with_another_audit_key_writes_nothing(older):
    (older.folder / "audit.key").write_text("another" * 8)
    assert "The audit key is not the one" in older.run("worker", status=2)
    assert len(older.query("SELECT number FROM accounts_auditevent")) == 1
