"""The read-only API under /api/v1/. Its paths, fields and filters are kept for ever."""
