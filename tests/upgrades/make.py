"""Store this version's made-up database, for later versions to open: python -m tests.upgrades.make

Run it for each release, and keep the earlier files.
"""

import os
import zipfile
from importlib.metadata import version
from pathlib import Path

import django


def main():
    os.environ.pop("TEST_DATABASE_URL", None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # A throwaway folder, with new keys.
    django.setup()
    from django.conf import settings
    from django.db import connection

    from annie_site.backup.saving import save_backup
    from annie_site.upgrade import upgrade_database
    from tests.full_agency import fill_every_table
    from tests.upgrades.read_back import write_findings

    folder = settings.DATA_DIR
    upgrade_database()
    fill_every_table()
    save_backup(folder / "backup.jsonl.gz")
    connection.cursor().execute("VACUUM INTO %s", [str(folder / "copy")])
    write_findings(folder / "expected.json")

    path = Path(__file__).with_name(f"{version('annie-resettlement')}.zip")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_LZMA) as stored:
        stored.write(folder / "copy", "annie.sqlite3")
        for name in ("audit.key", "backup.jsonl.gz", "expected.json"):
            stored.write(folder / name, name)
    print(f"Wrote {path}, {path.stat().st_size // 1000} kB.")


if __name__ == "__main__":
    main()
