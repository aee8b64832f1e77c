"""A publisher's file of exchange rates, turned into a :class:`~fxcore.RateHistory`.

Start with ``reader``, which calls the other modules in order.
"""
