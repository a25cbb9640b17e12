"""Writing a command's table, to a file or to standard output."""

import argparse
import codecs
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from annie_site.on_files import BadInput
from placement.files.writing import Cell, csv_chunks, xlsx_bytes


def check_out(args: argparse.Namespace, option: str = "out") -> None:
    """Asked before any slow work. Every other path among the arguments is an input."""
    out: Path | None = getattr(args, option)
    if out is None:
        return
    inputs = [v for name, v in vars(args).items() if name != option and isinstance(v, Path)]
    try:
        fault = _find_fault(out, inputs)
    except OSError as error:
        fault = f"It cannot be written: {error.strerror}."
    if fault:
        raise BadInput(f"--{option} {out}: {fault}")


def _find_fault(out: Path, inputs: list[Path]) -> str:
    if out.is_dir():
        return "It is a folder. Give the name of a file."
    if out.suffix.lower() not in (".csv", ".xlsx", ""):
        return "Give a name that ends in .csv or .xlsx."
    if not out.parent.is_dir():
        return f"There is no folder {out.parent}."
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        return "It is one of the files being read. Give another name."
    if not os.access(out if out.exists() else out.parent, os.W_OK):
        return "It cannot be written: permission denied."
    return ""


def write_table(
    out: Path | None, header: Sequence[str], rows: Iterable[Sequence[Cell]], sheet: str
) -> None:
    """Without a file, as CSV on standard output."""
    if out and out.suffix.lower() == ".xlsx":
        content = xlsx_bytes(header, rows, sheet)
    else:
        content = b"".join(csv_chunks(header, rows))
        plain = content.removeprefix(codecs.BOM_UTF8)
        # Excel needs the byte-order mark only for letters beyond ASCII; scripts trip over it.
        content = plain if out is None or plain.isascii() else content
    if out is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        write_file(out, content)


def write_file(out: Path, content: bytes) -> None:
    try:
        _replace(out, content)
    except OSError as error:
        advice = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
        raise BadInput(f"{out}: It cannot be written: {error.strerror}.{advice}") from error


def _replace(out: Path, content: bytes) -> None:
    """A write that fails leaves an earlier file as it was."""
    if out.exists() and not out.is_file():
        out.write_bytes(content)  # A device or a pipe.
        return
    target = out.resolve()
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".annie-") as folder:
        draft = Path(folder, "draft")
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
