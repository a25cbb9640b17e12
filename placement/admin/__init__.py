"""The admin site's sections for affiliates and what they offer. Importing registers them."""
