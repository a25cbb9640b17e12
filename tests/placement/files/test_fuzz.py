"""Damaged files are read or refused in words. No reader ever raises."""

import os
import re
from random import Random

import pytest

from placement.files.limits import MAX_FAMILY_SIZE
from placement.files.records import CaseRecord
from tests.placement.files.forms import Form
from tests.placement.files.helpers import READERS, SHEET, read, sample_rows, with_part

TRIES = int(os.environ.get("ANNIE_FUZZ_TRIES", "100"))
CELLS = (
    *("", "0", "-1", "1.5", "1e999", "1e-999", "9" * 5000, "²", "٣", "1,000", "1.000", "NaN", "%"),
    *("#N/A", "#REF!", "=1+1", "'", '"', ",", ";", "\n", "\0", "-", "x", "yes", "Total", "and"),
    *("2/30/2020", "0001-01-01", "9999-12-31", "2/29/00", "1/2/03", "99999", "00000000", "1E+99"),
    *("CG", "Congo", "Geo", "PA", "{", '{"a": 1}', "(", "Good; None", "no limit", "1. months"),
    *("case", "age", "size", "level", "service", "fy", "seq", "tie", "needs", "supports", "beds"),
)


def damage_cells(rows, random):
    for _ in range(random.randint(1, 5)):
        row = random.choice([rows[0], *rows])
        row[random.randrange(len(row))] = random.choice([*CELLS, *random.choice(rows)])
    if random.random() < 0.3:
        rows.insert(random.randrange(len(rows)), list(random.choice(rows)))
    lines = (",".join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)
    return "\n".join(lines).encode()


def damage_bytes(content, random):
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(content) + 1)
        pieces = (b"", b'"', b",", b"\n", random.randbytes(2), content[at // 2 : at])
        content = content[:at] + random.choice(pieces) + content[at + random.choice((0, 1, 40)) :]
    return content


def damage_xml(xml, random):
    found = random.choice(list(re.finditer(rb'(?<=")\w+(?=")|(?<=>)[^<>]+', xml)))
    new = random.choice(
        (b"", b"0", b"-1", b"1e400", b"nan", b"9999999", b"A1", b"ZZZZ2", b"d", b"e")
    )
    return xml[: found.start()] + new + xml[found.end() :]


def damage(name, random):
    way = random.random()
    if way < 0.7:
        return damage_cells(sample_rows(name), random)
    if way < 0.95:
        return damage_bytes(Form.draw(random).save(sample_rows(name)), random)
    book = Form(container="xlsx").save(sample_rows(name))
    return with_part(book, SHEET, lambda xml: damage_xml(xml, random))


@pytest.mark.parametrize("name", READERS)
def test_damaged_files_are_read_or_refused(name):
    refused = 0
    for seed in range(TRIES):
        random = Random(f"{name} {seed}")
        content, answers = damage(name, random), {}
        for _ in range(3):
            reading = read(READERS[name], content, answers, services=("beds",), supports=("ramp",))
            if not reading.questions:
                break
            assert reading.errors
            answers |= {q.key: random.choice(list(q.options)) for q in reading.questions}
        refused += bool(reading.errors)
        assert all(0 < len(error.message) < 1500 for error in reading.errors), seed
        for record in () if reading.errors else reading.records:
            if isinstance(record, CaseRecord):
                assert 0 < record.children + record.adults + record.seniors <= MAX_FAMILY_SIZE
        assert reading.errors or reading.records, seed
    assert 0 < refused < TRIES
