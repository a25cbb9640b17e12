from django.contrib.sessions.models import Session

from annie_site.backup.saving import save_backup
from benchmarks.postgres import throwaway_postgres
from tests.faults.gate import make_unscored_round
from tests.faults.steps import move, optimize
from tests.installations import Installation, needs_postgresql
from tests.servers import wait_until
from tests.visitors import is_healthy, read_health


@needs_postgresql
def test_annie_carries_on_after_postgresql_crashes(visitor, scene, gate, tmp_path):
    round_, session = make_unscored_round("In mid-job"), Session.objects.get()
    save_backup(tmp_path / "backup")

    def wait_for_jobs():
        wait_until(lambda: not host.query("SELECT 1 FROM placement_job WHERE finished_at IS NULL"))
        return [status for (status,) in host.query("SELECT status FROM placement_job ORDER BY id")]

    def list_placed():
        query = "SELECT id FROM placement_assignment WHERE affiliate_id"
        return {pk for (pk,) in host.query(f"{query} = {scene.south.pk} AND moved_by_hand")}

    with throwaway_postgres() as postgres:
        host = Installation(tmp_path / "host", postgres.url)
        host.run("restore", tmp_path / "backup")
        values = f"'{session.pk}', '{session.session_data}', '{session.expire_date}'"
        host.query(f"INSERT INTO django_session VALUES ({values})")
        with host.serving() as server:
            first, second = scene.tile("101"), scene.tile("104")
            optimize(visitor, server, round_)
            wait_until(gate.list_arrivals)
            assert move(visitor, server, first, scene.south).status == 200

            postgres.crash()
            gate.open()
            refused = move(visitor, server, second, scene.south)
            assert refused.status == 503
            assert "Annie cannot reach or save its data" in refused.text
            assert read_health(server) == (503, {"database": "down", "worker": "unknown"})

            postgres.start()
            wait_until(lambda: is_healthy(server))
            assert list_placed() == {first.pk}
            assert wait_for_jobs() == ["failed"]
            board = visitor.get(server, f"/rounds/{round_.pk}/").text
            assert "Nothing was changed; try again." in board

            assert move(visitor, server, second, scene.south).status == 200
            assert list_placed() == {first.pk, second.pk}
            optimize(visitor, server, round_)
            assert wait_for_jobs() == ["failed", "done"]
        assert "The audit log is intact" in host.run("verify-audit")
