"""Setting up, moving and turning off one's own two-step sign-in."""

import textwrap
from base64 import b32encode

import segno
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_http_methods
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from accounts.access import SignedInRequest, requires
from accounts.actions import two_step
from accounts.forms import ConfirmForm, TwoStepForm, showing_refusal
from accounts.models.users import Step
from accounts.redirects import find_next_page
from accounts.roles import Permission
from accounts.sessions import open_during

NEW_KEY = "new_two_step_key"


@requires(Permission.OWN_ACCOUNT)
@open_during(Step.SET_UP_TWO_STEP)
@require_http_methods(["GET", "POST"])
def set_up(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST" and NEW_KEY not in request.session:
        return redirect("account")  # The page of recovery codes was reloaded.
    # The key waits in the session, so that a reload does not undo a scan.
    key = request.session.setdefault(NEW_KEY, default_key())
    form = TwoStepForm(request.user, request.POST)
    if form.is_valid():
        with showing_refusal(form, "code"):
            code = form.cleaned_data["code"]
            codes = two_step.enable_two_step(actor=request.user, key=key, code=code)
            del request.session[NEW_KEY]
            update_session_auth_hash(request, request.user)
            messages.success(request, "Two-step sign-in is on. You are signed out elsewhere.")
            return _show_recovery_codes(request, codes)
    device = TOTPDevice(user=request.user, key=key)
    picture = segno.make(device.config_url).svg_inline(omitsize=True, light="#fff")
    context = {
        "form": form,
        "picture": mark_safe(picture),  # Only paths: it holds no text.
        "key": " ".join(textwrap.wrap(b32encode(device.bin_key).decode(), 4)),
        "moving": request.user.has_two_step,
        "required": settings.ANNIE_REQUIRE_TWO_STEP,
    }
    return render(request, "accounts/two_step_setup.html", context)


@requires(Permission.OWN_ACCOUNT)
@require_http_methods(["GET", "POST"])
def turn_off(request: SignedInRequest) -> HttpResponse:
    form = ConfirmForm(request.user, request.POST)
    if form.is_valid():
        with showing_refusal(form):
            two_step.disable_two_step(actor=request.user)
            messages.success(request, "Two-step sign-in is off.")
            return redirect("account")
    return render(request, "accounts/two_step_off.html", {"form": form})


@requires(Permission.OWN_ACCOUNT)
@require_http_methods(["GET", "POST"])
def renew_recovery_codes(request: SignedInRequest) -> HttpResponse:
    form = ConfirmForm(request.user, request.POST)
    if form.is_valid():
        with showing_refusal(form):
            return _show_recovery_codes(request, two_step.renew_recovery_codes(actor=request.user))
    return render(request, "accounts/recovery_codes_new.html", {"form": form})


def _show_recovery_codes(request: SignedInRequest, codes: list[str]) -> HttpResponse:
    context = {"codes": codes, "next": find_next_page(request) or reverse("account")}
    return render(request, "accounts/recovery_codes_shown.html", context)
