"""Imports: read a file, plan what it changes, and store all of that or none."""

from placement.actions.imports.steps import Imported, import_file

__all__ = ["Imported", "import_file"]
