"""Filling in a page's form as a browser would."""

from html.parser import HTMLParser


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._open = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and (given.get("type") != "checkbox" or "checked" in given):
            default = "on" if given.get("type") == "checkbox" else ""
            self.values[given.get("name")] = given.get("value", default)
        elif tag in ("textarea", "select"):
            self._open = (tag, given["name"])
            self.values[given["name"]] = ""
        elif tag == "option" and "selected" in given:
            self.values[self._open[1]] = given["value"]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("textarea", "select"):
            self._open = None


def read_form(response):
    """The values that the page's fields would send."""
    assert response.status_code == 200
    parser = _Fields()
    parser.feed(response.text)
    parser.values.pop(None, None)
    return parser.values


def send(client, url, form=None, **changes):
    """Open the page unless its `form` is given, change some fields, and send. None unticks."""
    values = (form or read_form(client.get(url))) | changes
    return client.post(url, {k: v for k, v in values.items() if v is not None}, follow=True)
