"""The admin site's sections for affiliates and what they offer. Importing registers them."""

from placement.admin import affiliates, capacities, vocabulary

__all__ = ["affiliates", "capacities", "vocabulary"]
