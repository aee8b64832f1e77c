"""§7: many plants, markets and currencies, as a linear programme over scenarios."""
