"""Probability laws for exchange rates, demands and shocks."""
