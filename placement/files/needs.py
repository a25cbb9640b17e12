"""What families need of the services and supports that administrators added."""

from collections.abc import Mapping

from placement.files.groups import agreed, gathered
from placement.files.headers import word_key
from placement.files.limits import MAX_AMOUNT
from placement.files.members import People
from placement.files.numbers import Numbers
from placement.files.reading import Question, Vocabulary
from placement.files.report import BadValue, quote, quote_some
from placement.files.table import Table
from placement.files.values import as_yes_no, is_nothing, read_flags, split_list


def read_service_needs(
    table: Table, vocabulary: Vocabulary, families: Mapping[str, People]
) -> dict[str, dict[str, int]]:
    """By case, then service."""
    needs: dict[str, dict[str, int]] = {number: {} for number in families}
    for service in vocabulary.services:
        if table.has(f"service:{service}"):
            for number, amount in _amounts(table, service, families).items():
                if amount > MAX_AMOUNT:
                    first = next(iter(families[number].values()))[0]
                    table.error(first, f"service:{service}", f"{amount:,} in all is too large.")
                elif amount:
                    needs[number][service] = amount
    return needs


def _amounts(table: Table, service: str, families: Mapping[str, People]) -> dict[str, int]:
    meaning = f"service:{service}"
    numbers = Numbers(table, table.meanings.index(meaning), MAX_AMOUNT)

    def parse(text: str) -> int:
        if is_nothing(text):
            return 0
        return 1 if text.isalpha() and as_yes_no(text) else numbers.whole(text)

    values = table.read(meaning, parse)
    given = {
        number: [agreed(table, meaning, values, rows) for rows in people.values()]
        for number, people in families.items()
    }
    # The same amount on each member's row may be the family's, repeated, or each person's own.
    same = [n for n, each in given.items() if len(each) > 1 and each[0] and len(set(each)) == 1]
    differ = any(
        len(set(each)) > 1 and sum(amount is not None for amount in each) > 1
        for each in given.values()
    )
    question = Question(
        key=f"need:{service}",
        text=f"Is {quote(service)} given for each person, or for the family on each of its rows?",
        options={"person": "For each person: add them up", "family": "For the whole family"},
    )
    answer = table.report.answer(question)
    if same and not differ and not answer:
        first = next(iter(families[same[0]].values()))[0]
        table.report.ask(question, table.rows[first].number, table.header(meaning))
    if answer == "family":
        return {
            number: agreed(table, meaning, values, [rows[0] for rows in people.values()]) or 0
            for number, people in families.items()
        }
    return {number: sum(filter(None, each)) for number, each in given.items()}


def parse_supports(text: str, vocabulary: Vocabulary) -> list[str]:
    """The added supports that a cell lists."""
    if is_nothing(text):
        return []
    by_key = {word_key(support): support for support in vocabulary.supports}
    parts = [text] if word_key(text) in by_key else split_list(text)
    for part in parts:
        if word_key(part) not in by_key:
            known = f"There are {quote_some(vocabulary.supports)}."
            raise BadValue(f"{quote(part)} is not one of the supports. {known}")
    return [by_key[word_key(part)] for part in parts]


def read_support_needs(
    table: Table, vocabulary: Vocabulary, families: Mapping[str, list[int]]
) -> dict[str, tuple[str, ...]]:
    """By case. A family needs what any of its members does."""
    listed = table.read_all("needs", lambda text: parse_supports(text, vocabulary))
    for support in vocabulary.supports:
        for flags in read_flags(table, table.indexes(f"support:{support}"), empty_matters=False):
            listed = [(*old, support) if f else old for old, f in zip(listed, flags, strict=True)]
    return {number: tuple(sorted(gathered(listed, rows))) for number, rows in families.items()}
