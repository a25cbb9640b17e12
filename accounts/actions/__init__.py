"""Every write to an account, each with its audit event."""
