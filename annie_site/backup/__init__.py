"""Backups, in one format for every database. docs/backups.md describes it."""
