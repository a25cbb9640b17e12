from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission


@requires(Permission.OWN_ACCOUNT)
def show_home(request: SignedInRequest) -> HttpResponse:
    return render(request, "placement/home.html")
