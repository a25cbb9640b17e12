"""A site and a task that fail with personal details in hand. The log tests run it."""

import threading
import warnings

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import SuspiciousFileOperation
from django.db import connection
from django.http import HttpResponse, StreamingHttpResponse
from django.urls import include, path

# Backwards, since a traceback shows lines of source.
PLANTED = "".join(reversed("rabkaluzaM"))


def fail():
    try:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {PLANTED}")
    except Exception as error:
        raise ValueError(f"Cannot read\n{PLANTED}") from error


@login_not_required
def fail_in(request, way, text):
    if way == "stream":
        return StreamingHttpResponse(fail() for _ in range(1))
    if way == "file":
        raise SuspiciousFileOperation(PLANTED)
    if way == "background":
        warnings.warn(PLANTED, RuntimeWarning, stacklevel=1)
        thread = threading.Thread(target=fail)
        thread.start()
        thread.join()
        return HttpResponse()
    return fail()


urlpatterns = [path("fail/<way>/<text>/", fail_in), path("", include("annie_site.urls"))]
