"""Affiliates, cases and rounds: from spreadsheets to an approved placement."""
