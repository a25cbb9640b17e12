"""Each person's own account: the overview, the password and API tokens."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, requires
from accounts.actions import passwords, tokens
from accounts.forms import PasswordChangeForm, TokenForm, showing_refusal
from accounts.models.users import Step
from accounts.redirects import find_next_page
from accounts.roles import Permission
from accounts.sessions import open_during
from accounts.writes import Refused


@requires(Permission.OWN_ACCOUNT)
@require_GET
def show_account(request: SignedInRequest) -> HttpResponse:
    context = {
        "has_two_step": request.user.has_two_step,
        "two_step_required": settings.ANNIE_REQUIRE_TWO_STEP,
        "recovery_codes_left": request.user.recovery_codes.count(),
        "tokens": tokens.list_tokens(request.user),
    }
    return render(request, "accounts/account.html", context)


@requires(Permission.OWN_ACCOUNT)
@open_during(Step.CHANGE_PASSWORD)
@require_http_methods(["GET", "POST"])
def change_password(request: SignedInRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST)
    if form.is_valid():
        with showing_refusal(form, "password"):
            passwords.change_password(actor=request.user, password=form.cleaned_data["password"])
            update_session_auth_hash(request, request.user)
            messages.success(request, "Your password is changed. You are signed out elsewhere.")
            return HttpResponseRedirect(find_next_page(request) or reverse("account"))
    return render(request, "accounts/password.html", {"form": form})


@requires(Permission.OWN_ACCOUNT)
@require_http_methods(["GET", "POST"])
def create_token(request: SignedInRequest) -> HttpResponse:
    form = TokenForm(request.user, request.POST)
    if form.is_valid():
        with showing_refusal(form):
            name, days = form.cleaned_data["name"], form.cleaned_data["days"]
            token = tokens.create_token(actor=request.user, name=name, days=days)
            # Not after a redirect, since it would have to be stored meanwhile.
            return render(request, "accounts/token_shown.html", {"name": name, "token": token})
    return render(request, "accounts/token_new.html", {"form": form})


@requires(Permission.OWN_ACCOUNT)
@require_POST
def revoke_token(request: SignedInRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(request.user.api_tokens, pk=token_id)
    try:
        tokens.revoke_token(actor=request.user, token_id=token_id)
        messages.success(request, f"The token “{token}” is revoked.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("account")
