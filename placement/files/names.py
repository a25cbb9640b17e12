"""Names as people type them."""

import unicodedata


def name_key(name: str) -> str:
    """The same for two spellings that differ only in letter case or spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).split()).casefold()
