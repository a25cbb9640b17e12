"""Imports: read a file, plan what it changes, and store all of that or none."""
