"""§7: many plants, markets and currencies, as a linear programme over scenarios.

Start with ``model``. It checks the sites (``layout``) and the rates (``scenarios``), hands them to
``programme``, and reports a ``plan``.
"""
