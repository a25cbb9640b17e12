"""One module per `annie` command that needs no configured Django to start."""
