"""Settings, URLs, static files and the `annie` command."""
