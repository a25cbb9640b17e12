"""Made-up files, and short ways to import them."""

import textwrap

from placement.actions.imports import import_file
from placement.files.reading import Source

HEAD_COUNTS = """
    case,children,adults,seniors
    A1,1,2,0
    A2,0,1,0
"""
MEMBERS = """
    case,seq,name,relationship,sex,birth date,language,medical condition
    M1,1,Amal Test,PA,F,1990-04-20,Arabic,Asthma
    M1,2,Badr Test,HU,M,1988-06-21,Arabic,
    M1,3,Dua Test,DA,F,2020-01-22,Arabic,
"""


def to_bytes(text):
    return textwrap.dedent(text).lstrip("\n").encode()


def load(actor, kind, text, **where):
    return import_file(actor=actor, kind=kind, source=Source("file.csv", to_bytes(text)), **where)
