"""A made-up agency, built through the same actions that staff use."""

PASSWORD = "made-up-people"
