"""Signing in, in one step or two, and signing out."""

import time

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_http_methods, require_POST

from accounts import idle
from accounts.access import polled
from accounts.actions import sign_in as actions
from accounts.forms import CodeForm, SignInForm, showing_refusal
from accounts.models import User
from accounts.models.users import Step
from accounts.redirects import find_next_page, link_to
from accounts.sessions import open_during

SECONDS_FOR_CODE = 600
FEW_RECOVERY_CODES = 3
_AWAITING_CODE = "awaiting_code"
_NOTICES = {
    "session": "Your session has ended, and anything you had not saved by then was not saved."
    " Sign in to go back to where you were.",
    "unsaved": "Your session had ended, so the change you made just then was not saved."
    " Sign in and make it again.",
    "code": "That sign-in was not finished in time. Start again.",
    "out": "You have signed out.",
}


@login_not_required
@require_http_methods(["GET", "POST"])
def sign_in(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated and request.method == "GET":
        return _go_on(request)
    form = SignInForm(request.POST or None)
    if form.is_valid():
        with showing_refusal(form):
            name, password = form.cleaned_data["username"], form.cleaned_data["password"]
            return _pass_first_step(request, actions.verify_password(name=name, password=password))
    notice = "" if form.is_bound else _NOTICES.get(request.GET.get("ended", ""))
    return render(request, "accounts/sign_in.html", {"form": form, "notice": notice})


@login_not_required
@require_http_methods(["GET", "POST"])
def ask_for_code(request: HttpRequest) -> HttpResponse:
    start_again = link_to("sign-in", next=find_next_page(request))
    user = _find_user_awaiting_code(request)
    if user is None:
        return HttpResponseRedirect(link_to("sign-in", next=find_next_page(request), ended="code"))
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with showing_refusal(form):
            actions.sign_in_with_code(request=request, user=user, code=form.cleaned_data["code"])
            del request.session[_AWAITING_CODE]
            if (left := user.recovery_codes.count()) <= FEW_RECOVERY_CODES:
                codes = f"{left} recovery code{pluralize(left)}"
                messages.warning(request, f"You have {codes} left. Make more on your account page.")
            return _go_on(request)
    return render(request, "accounts/code.html", {"form": form, "start_again": start_again})


@login_not_required
@open_during(*Step)
@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    if isinstance(request.user, User):
        actions.sign_out(request=request, actor=request.user)
    request.session.flush()
    return HttpResponseRedirect(link_to("sign-in", ended="out"))


@login_not_required
@open_during(*Step)
@polled
@require_http_methods(["GET", "POST"])
def report_session(request: HttpRequest) -> HttpResponse:
    """How long the session has left. A POST says that someone is there."""
    if request.method == "POST" and request.user.is_authenticated:
        idle.restart_clock(request)
    return JsonResponse(idle.describe_clock(request)["idle"])


def _pass_first_step(request: HttpRequest, user: User) -> HttpResponse:
    if isinstance(request.user, User):
        actions.sign_out(request=request, actor=request.user)
    request.session.flush()
    if not user.has_two_step:
        actions.sign_in(request=request, user=user)
        return _go_on(request)
    request.session[_AWAITING_CODE] = [user.pk, user.get_session_auth_hash(), time.time()]
    return HttpResponseRedirect(link_to("sign-in-code", next=find_next_page(request)))


def _find_user_awaiting_code(request: HttpRequest) -> User | None:
    user_id, state, since = request.session.get(_AWAITING_CODE, (0, "", 0))
    if time.time() - since > SECONDS_FOR_CODE:
        return None
    user = User.objects.filter(pk=user_id, is_active=True).first()
    return user if user and constant_time_compare(state, user.get_session_auth_hash()) else None


def _go_on(request: HttpRequest) -> HttpResponse:
    return HttpResponseRedirect(find_next_page(request) or reverse("home"))
