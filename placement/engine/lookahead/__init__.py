"""Prices for scarce places, so that a weekly round leaves room for families still to come."""
