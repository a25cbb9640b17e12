from django.http import HttpResponse
from django.shortcuts import render

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission


@requires(Permission.VIEW_BOARDS)
def list_rounds(request: SignedInRequest, round_id: int = 0) -> HttpResponse:
    return render(request, "placement/home.html")
