"""Pages. Thin: they parse a request, call an action or a query, and render."""
