"""Problem in, verified solution out. Nothing here knows Django."""
