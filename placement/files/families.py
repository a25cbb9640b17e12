"""Which rows of a cases file are one family."""

from placement.files.case_numbers import loose_key, parse_case_number, read_case_numbers
from placement.files.codes import is_principal
from placement.files.reading import Question
from placement.files.report import quote
from placement.files.table import Table


def find_families(table: Table, *, by_member: bool) -> dict[str, list[int]]:
    """Each case number with its rows."""
    numbers = _fill_down(table) if by_member else read_case_numbers(table)
    families: dict[str, list[int]] = {}
    for position, number in enumerate(numbers):
        if number in families and not by_member:
            first = table.rows[families[number][0]].number
            table.error(position, "case", f"Case {quote(number)} is also in row {first}.")
        elif number is not None:
            families.setdefault(number, []).append(position)
    spellings: dict[str, str] = {}
    for number, rows in list(families.items()):
        first_spelling = spellings.setdefault(loose_key(number), number)
        if first_spelling == number:
            continue
        both = f"{quote(number)} and {quote(first_spelling)}"
        if by_member and _is_one_family(table, both, families[first_spelling], rows):
            # Zeros are dropped by spreadsheets, never added.
            kept = spellings[loose_key(number)] = max(first_spelling, number, key=len)
            families[kept] = sorted(families.pop(first_spelling) + families.pop(number))
        else:
            table.warn(rows[0], "case", f"{both} were read as two cases.", kind="alike")
    return dict(sorted(families.items(), key=lambda family: family[1][0]))


def _is_one_family(table: Table, both: str, rows: list[int], others: list[int]) -> bool:
    """For two numbers that differ only in letter case or leading zeros."""
    for index in table.indexes("relationship"):
        if all(any(is_principal(table.cell(at, index)) for at in each) for each in (rows, others)):
            return False
    question = Question(
        key="alike-cases",
        text=f"Are {both}, and other numbers as alike, one case or two?",
        options={"one": "One case", "two": "Two cases"},
    )
    with table.asking(others[0], "case"):
        return table.report.require_answer(question) == "one"
    return True


def _fill_down(table: Table) -> list[str | None]:
    """Sheets kept by hand often give the case number on a family's first row only."""
    cells = table.cells(table.meanings.index("case"))
    if all(cells) or not cells[0]:
        return read_case_numbers(table)
    question = Question(
        key="no-case-number",
        text="The case number is missing. Does a row without one belong to the case above it?",
        options={"above": "It belongs to the case above", "error": "No: list those rows"},
    )
    answer = table.report.answer(question)
    if answer == "error":
        return read_case_numbers(table)
    if answer is None:
        table.report.ask(question, table.rows[cells.index("")].number, table.header("case"))
    numbers = table.read("case", parse_case_number)
    for position, cell in enumerate(cells):
        if not cell and answer:
            numbers[position] = numbers[position - 1]
    return numbers
