import signal
import sys

import pytest

from accounts.models import AuditEvent
from placement.actions.imports.uploads import receive_upload
from placement.files.reading import Source
from placement.models import Case, Member, Upload
from tests.faults.steps import assert_log_is_intact, move
from tests.servers import PATIENCE_SECONDS

FAMILIES = 300


def test_an_import_cut_short_leaves_nothing_and_can_be_repeated(host, visitor, officer, scene):
    rows = (f"F{n},Made Up,PA,F,1990-01-31" for n in range(FAMILIES))
    content = "\n".join(["case,name,relationship,sex,birth date", *rows]).encode()
    receive_upload(actor=officer, kind="cases", source=Source("a.csv", content), round_=scene.round)
    upload, cases_before = Upload.objects.get(), Case.objects.count()
    page, seen = f"/uploads/{upload.pk}/", upload.preview["fingerprint"]

    with host.serving(
        "--no-worker", program=(sys.executable, "-m", "tests.faults.dying")
    ) as server:
        assert move(visitor, server, scene.tile("101"), scene.south).status == 200
        with pytest.raises(ConnectionError):
            visitor.post(server, f"{page}confirm/", seen=seen)
        assert server.process.wait(PATIENCE_SECONDS) == -signal.SIGKILL

    assert (Case.objects.count(), Member.objects.count()) == (cases_before, 0)
    assert list(AuditEvent.objects.values_list("kind", flat=True)) == ["case_moved"]
    assert scene.places()["101"] == "South"
    assert_log_is_intact()

    with host.serving("--no-worker") as server:
        assert seen in visitor.get(server, page).text  # Still the preview, with its button.
        assert visitor.post(server, f"{page}confirm/", seen=seen).status == 302
    assert scene.round.assignments.count() == cases_before + FAMILIES
    assert_log_is_intact()
