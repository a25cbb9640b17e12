"""No real disk is filled: only a file system of a few megabytes that the server alone can see."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from django.db import connection

from tests.faults.gate import make_unscored_round
from tests.faults.steps import assert_log_is_intact, move, optimize, wait_for_jobs
from tests.installations import Installation
from tests.processes import list_descendants, needs_linux
from tests.servers import ANNIE, wait_until

resource = pytest.importorskip("resource")
pytestmark = [
    needs_linux,
    pytest.mark.skipif(connection.vendor != "sqlite", reason="Annie's own disk holds SQLite only"),
]
SIZE = 8 * 2**20


@pytest.fixture
def on_small_disk(tmp_path):
    """The command, with a small file system for its data folder. `then` runs before it."""
    private = ["unshare", "--map-root-user", "--mount"]
    probe = [*private, "mount", "-t", "tmpfs", "annie", tmp_path]
    if not shutil.which("unshare") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("this machine allows no private file system")
    mount = f'mount -t tmpfs -o size={SIZE} annie "$ANNIE_DATA_DIR"'
    return lambda then: [*private, "sh", "-c", f'{mount} && {then} && exec "$@"', "sh", *ANNIE]


@pytest.fixture
def small_host(tmp_path):
    (tmp_path / "small").mkdir()
    return Installation(tmp_path / "small")


@pytest.fixture(autouse=True)
def _write_no_bytecode(monkeypatch):
    """Under a limit on file size, Python would leave cut-off bytecode for later tests to import."""
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")


def limit_files(pids, size):
    for pid in pids:
        hard = resource.prlimit(pid, resource.RLIMIT_FSIZE)[1]
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (hard if size is None else size, hard))


def read_waiting(pipe):
    try:
        return os.read(pipe, 2**20)
    except BlockingIOError:
        return b""


def test_a_full_disk_refuses_changes_and_loses_none(
    visitor, scene, on_small_disk, small_host, tmp_path
):
    connection.cursor().execute("VACUUM INTO %s", [str(tmp_path / "annie.sqlite3")])
    program = on_small_disk('cp "$ANNIE_DATA_DIR/../annie.sqlite3" "$ANNIE_DATA_DIR"')
    with small_host.serving("--no-worker", program=program) as server:
        assert move(visitor, server, scene.tile("101"), scene.south).status == 200
        inside = Path(f"/proc/{server.process.pid}/root{small_host.folder}")
        assert shutil.disk_usage(inside).total == SIZE
        with pytest.raises(OSError, match="No space left"):
            (inside / "filler").write_bytes(bytes(SIZE))

        refused = move(visitor, server, scene.tile("104"), scene.south)
        assert refused.status == 503
        assert "the disk full" in refused.text
        assert visitor.get(server, scene.url).status == 200

        (inside / "filler").unlink()
        assert move(visitor, server, scene.tile("103"), scene.south).status == 200
        after = Installation(shutil.copytree(inside, tmp_path / "after"))

    moved = after.query("SELECT id FROM placement_assignment WHERE moved_by_hand ORDER BY id")
    assert moved == [(scene.tile("101").pk,), (scene.tile("103").pk,)]
    assert "\n2:" in after.run("verify-audit")


def test_a_read_only_data_folder_is_explained_at_the_start(on_small_disk, small_host):
    program = on_small_disk('mount -o remount,bind,ro "$ANNIE_DATA_DIR"')
    small_host.shares_keys = False
    printed = small_host.run("serve", "--port", 0, program=program, status=2)
    assert "Cannot use the data folder" in printed
    assert "Read-only file system" in printed


def test_a_job_that_cannot_save_fails_and_the_next_one_runs(host, visitor, scene, gate):
    round_ = make_unscored_round("In mid-job")
    with host.serving(stderr=subprocess.STDOUT) as server:
        optimize(visitor, server, round_)
        wait_until(gate.list_arrivals)
        pids = [server.process.pid, *list_descendants(server.process.pid)]
        limit_files(pids, 0)  # As on a disk that has turned read-only, every write fails.
        assert move(visitor, server, scene.tile("101"), scene.south).status == 503
        gate.open()
        os.set_blocking(log := server.process.stdout.fileno(), False)
        wait_until(lambda: b"could not use the database" in read_waiting(log))
        limit_files(pids, None)

        assert wait_for_jobs() == ["failed"]
        assert "the disk may be full" in visitor.get(server, f"/rounds/{round_.pk}/").text
        assert round_.assignments.get().affiliate is None
        optimize(visitor, server, round_)
        assert wait_for_jobs() == ["failed", "done"]
    assert_log_is_intact()


def test_a_backup_that_does_not_fit_leaves_no_file(host, scene, tmp_path):
    (tmp_path / "backups").mkdir()
    printed = host.run(
        "backup", tmp_path / "backups" / "a", status=2, preexec_fn=lambda: limit_files([0], 500)
    )
    assert "No backup was made. Cannot write" in printed
    assert list((tmp_path / "backups").iterdir()) == []
