import os
import subprocess
import sys

import pytest

from accounts.models import AuditDetail
from annie_site.cli import main
from tests.database import environment_for_real_processes


def verify_audit(*options):
    return subprocess.run(
        [sys.executable, "-m", "annie_site", "verify-audit", *options],
        env=os.environ | environment_for_real_processes() | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def test_the_exit_status_says_whether_the_log_is_intact(transactional_db, log):
    intact = verify_audit("--noted", f"2:{log[1].digest}")
    assert (intact.returncode, intact.stdout.split()[-1]) == (0, f"5:{log[-1].digest}")

    rewound = verify_audit("--noted", f"6:{log[1].digest}")
    assert rewound.returncode == 1
    assert "Event 6, which was noted" in rewound.stdout

    AuditDetail.objects.filter(event=3, label="reason").delete()
    altered = verify_audit()
    assert altered.returncode == 1
    assert "Event 3 lost its detail" in altered.stdout


@pytest.mark.parametrize("by_url", [False, True])
def test_no_database_is_created_where_there_is_none(tmp_path, monkeypatch, capsys, by_url):
    monkeypatch.setenv("ANNIE_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("DATABASE_URL", f"sqlite:///{tmp_path / 'other.db'}" if by_url else "")
    assert main(["verify-audit"]) == 2
    assert "There is no database at" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_no_key_is_made_up_where_it_is_lost(tmp_path, monkeypatch, capsys):
    (tmp_path / "annie.sqlite3").touch()
    monkeypatch.setenv("ANNIE_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("DATABASE_URL", "")
    assert main(["verify-audit"]) == 2
    assert "no audit.key" in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 1
