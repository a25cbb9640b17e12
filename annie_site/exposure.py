"""Whether serving on an address would send personal details over a network in the clear."""

from ipaddress import ip_address

from django.conf import settings


def describe_exposure(host: str) -> str | None:
    if settings.ANNIE_PUBLIC_URL or _is_loopback(host):
        return None
    return (
        f"Warning: other computers can reach Annie on {host}, without HTTPS. Passwords and the"
        " families' details would cross the network unencrypted. Put Annie behind an HTTPS proxy"
        " and set ANNIE_PUBLIC_URL: see docs/settings.md."
    )


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
