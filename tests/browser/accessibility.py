from axe_playwright_python.sync_playwright import Axe

OPTIONS = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"],
    "resultTypes": ["violations"],
    # Preloading looks for a stylesheet's imports beside the page. An experimental rule needs it.
    "preload": False,
}


def assert_accessible(page):
    results = Axe().run(page, options=OPTIONS)
    assert results.violations_count == 0, results.generate_report()
