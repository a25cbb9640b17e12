"""Place a past year again, and compare: section 5 of the paper. Nothing here imports Django."""
