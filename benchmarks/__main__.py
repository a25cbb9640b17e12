"""Run the benchmarks one after another, and print their figures as Markdown tables.

Run nothing else meanwhile. The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import subprocess
import sys
from importlib import import_module
from pathlib import Path

# Each is a module here with `run(data: Path) -> Iterator[Figure]`.
NAMES = [
    "textbook",
    "scale",
    "look_ahead",
    "honest_gains",
    "backtest",
    "scoring",
    "importing",
    "board",
    "load",
]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds fy17/ and jtpa/")
    parser.add_argument("names", nargs="*", help=f"default: all of {', '.join(NAMES)}")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"there is no benchmark named {', '.join(sorted(unknown))}")
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    if len(options.names) == 1:
        return _report(options.names[0], options.data.resolve())

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    sys.stdout.flush()
    # A process each, so that none inherits another's memory, database or threads.
    command = [sys.executable, "-m", "benchmarks", str(options.data)]
    return max(abs(subprocess.call([*command, name])) for name in options.names or NAMES)


def _report(name: str, data: Path) -> int:
    print(f"\n## {name}\n\n| Figure | Measured | Target | |\n| --- | --- | --- | --- |", flush=True)
    missed = False
    for figure in import_module(f"benchmarks.{name}").run(data):
        print(figure.as_row(), flush=True)
        missed |= figure.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
