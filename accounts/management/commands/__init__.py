"""These take the place of commands that would change an account with no audit event."""
