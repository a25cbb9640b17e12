"""Every write: check the role, check the version, change and audit, in one transaction."""
