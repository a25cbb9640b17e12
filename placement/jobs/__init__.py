"""Long work, done by the background worker: read or solve first, then call an action."""
