"""What the queue calls. Queued payloads hold these names, so they stay where they are."""
