"""The board as a person handles it, with a real pointer."""

import re

from playwright.sync_api import expect

TRAY = "Not placed"


class Board:
    def __init__(self, page):
        self.page = page
        self.total = page.locator("#expected")
        self.saved = page.locator("#board-saved")
        self.alerts = page.locator("#alerts")
        self.dialog = page.locator("#dialog")
        self.freshness = page.locator("#freshness")

    def tile(self, number):
        named = self.page.locator(f'.expander[aria-label="Case {number}"]')
        return self.page.locator("#board-tiles .tile", has=named)

    def place(self, name):
        if name == TRAY:
            return self.page.locator("#tray")
        heading = self.page.get_by_role("heading", name=name, exact=True)
        return self.page.locator(".affiliate", has=heading)

    def head(self, name):
        return self.place(name).locator("> .face")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def expand(self, number):
        self.tile(number).locator(".expander").click()
        expect(self.tile(number).locator(".panel")).to_contain_text("of working age")
        return self.tile(number)

    def pick_up(self, number):
        x, y = find_centre(self.tile(number).locator(".size"))
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + 12, y + 12, steps=4)
        expect(self.page.locator(".in-hand")).to_be_visible()

    def carry_to(self, locator):
        self.page.mouse.move(*find_centre(locator), steps=5)

    def drag(self, number, name):
        self.pick_up(number)
        self.carry_to(self.place(name))
        self.page.mouse.up()

    def move(self, number, name):
        self.drag(number, name)
        expect(self.saved).to_contain_text(re.compile(rf"Saved: you moved .*{number}"))
        self.expect_at(number, name)

    def answer(self, submit, **fields):
        for label, value in fields.items():
            self.dialog.get_by_label(label.replace("_", " ")).fill(value)
        self.dialog.get_by_role("button", name=submit, exact=True).click()

    def expect_at(self, number, name):
        settled = f'.tile:not(.saving) .expander[aria-label="Case {number}"]'
        expect(self.place(name).locator(settled)).to_be_visible()
        expect(self.tile(number)).to_have_count(1)

    def expect_shown(self, *numbers):
        expect(self.page.locator(".tile:visible .expander")).to_have_text(list(numbers))

    def forgive_errors(self, pattern):
        """The browser logs each request that fails. Nothing else may be among them."""
        assert self.page.errors
        assert [each for each in self.page.errors if not re.search(pattern, each)] == []
        self.page.errors.clear()


def find_centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
