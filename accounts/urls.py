from django.urls import path

from accounts.views import account, sign_in, two_step

urlpatterns = [
    path("sign-in/", sign_in.sign_in, name="sign-in"),
    path("sign-in/code/", sign_in.ask_for_code, name="sign-in-code"),
    path("sign-out/", sign_in.sign_out, name="sign-out"),
    path("session/", sign_in.report_session, name="session-status"),
    path("account/", account.show_account, name="account"),
    path("account/password/", account.change_password, name="password-change"),
    path("account/two-step/", two_step.set_up, name="two-step-setup"),
    path("account/two-step/off/", two_step.turn_off, name="two-step-off"),
    path("account/recovery-codes/", two_step.renew_recovery_codes, name="recovery-codes"),
    path("account/tokens/new/", account.create_token, name="token-new"),
    path("account/tokens/<int:token_id>/revoke/", account.revoke_token, name="token-revoke"),
]
