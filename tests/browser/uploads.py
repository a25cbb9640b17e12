"""Taking a file through the import pages."""

from io import BytesIO

from openpyxl import Workbook
from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def to_workbook(**sheets):
    workbook, content = Workbook(), BytesIO()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(content)
    return content.getvalue()


def send(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Preview")


def confirm(page):
    press(page, "Import")
    expect(page.get_by_role("heading", level=1)).to_contain_text("imported")
