"""Probability laws for exchange rates, demands and shocks.

Start with ``base``, which lists what a solver may ask of a law; a new law is one small class like those in
``continuous``. ``convert`` makes a law of whatever a user gave, and ``joint`` puts two rates together,
with ``ellipse`` and ``paired`` as its special cases.
"""
