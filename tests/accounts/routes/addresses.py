"""The URL configuration, and addresses on it that lead to an agency's records."""

from functools import cache

from django.apps import apps
from django.urls import URLResolver, get_resolver, reverse


def walk_urls(patterns=None, namespace="", parameters=()):
    """Each route's name, or its pattern if it has none, with the names of its parameters."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        own = (*parameters, *each.pattern.regex.groupindex)
        if isinstance(each, URLResolver):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from walk_urls(each.url_patterns, inner, own)
        else:
            yield f"{namespace}{each.name or each.pattern}", own


@cache
def _list_parameters():
    return dict(walk_urls())


def list_addresses(route, agency):
    """The first leads to a family in a draft round. The others vary the record or the format."""
    addresses = []
    for variation in ({}, *agency.variations):
        known = agency.arguments | variation | route.arguments | _find_admin_record(route.name)
        # An id that the agency lacks still shows who gets as far as "not found".
        arguments = {name: known.get(name, 1) for name in _list_parameters()[route.name]}
        addresses.append(reverse(route.name, kwargs=arguments))
    return list(dict.fromkeys(addresses))


def _find_admin_record(name):
    if not (name.startswith("admin:") and name.endswith(("_change", "_delete"))):
        return {}
    app, model, _ = name.removeprefix("admin:").split("_")
    return {"object_id": apps.get_model(app, model).objects.latest("pk").pk}
