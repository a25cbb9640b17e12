"""Employment scores, learned from the agency's own history."""
