from accounts.audit.verify import verify_log
from placement.models import Job
from tests.servers import wait_until


def optimize(visitor, server, round_):
    answer = visitor.post(server, f"/rounds/{round_.pk}/optimize/", warned="on")
    assert answer.status == 200


def move(visitor, server, tile, affiliate):
    path = f"/rounds/{tile.round_id}/tiles/{tile.pk}/move/"
    return visitor.post(server, path, version=tile.version, affiliate=affiliate.pk)


def wait_for_jobs():
    wait_until(lambda: not Job.objects.filter(status__in=Job.ACTIVE).exists())
    return list(Job.objects.values_list("status", flat=True))


def assert_log_is_intact():
    verdict = verify_log()
    assert verdict.number
    assert verdict.faults == []
