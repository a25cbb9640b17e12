"""Sending someone to sign in, and back to the page that they were on."""

from urllib.parse import urlencode, urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

API_PREFIX = "/api/"
_READING = ("GET", "HEAD", "OPTIONS")


def send_to_sign_in(request: HttpRequest) -> HttpResponse:
    from_open_page = "HX-Request" in request.headers
    had_session = settings.SESSION_COOKIE_NAME in request.COOKIES and request.session.is_empty()
    if request.method not in _READING:
        return send_to(request, "sign-in", ended="unsaved")
    return send_to(request, "sign-in", ended="session" if from_open_page or had_session else "")


def send_to(request: HttpRequest, url_name: str, **query: str) -> HttpResponse:
    url = link_to(url_name, next=_find_current_page(request), **query)
    if "HX-Request" in request.headers:
        # A redirect would put the page inside a fragment.
        return HttpResponse(status=401, headers={"HX-Redirect": url})
    return HttpResponseRedirect(url)


def link_to(url_name: str, **query: str) -> str:
    text = urlencode({name: value for name, value in query.items() if value}, safe="/")
    return f"{reverse(url_name)}?{text}" if text else reverse(url_name)


def find_next_page(request: HttpRequest) -> str:
    """The `next` of the query, if it is a page of this site."""
    return _keep_if_local(request.GET.get("next", ""))


def _find_current_page(request: HttpRequest) -> str:
    if "HX-Request" in request.headers:
        url = request.headers.get("HX-Current-URL", "")
    elif request.method in _READING:
        return _keep_if_local(request.get_full_path())
    else:
        url = request.headers.get("Referer", "")  # The form, since its target may not be a page.
    try:
        return _keep_if_local(urlsplit(url)._replace(scheme="", netloc="").geturl())
    except ValueError:
        return ""


def _keep_if_local(path: str) -> str:
    plausible = path.startswith("/") and path.isprintable() and len(path) <= 500
    return path if plausible and url_has_allowed_host_and_scheme(path, None) else ""
