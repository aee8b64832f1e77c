"""A manager's brief on a scenario file of any model.

Start with ``facts``, which works out every figure. It questions a ``firm``, which is ``one_plant`` or
a ``network``, finds the ``rule`` for shipping, and measures the ``sensitivity`` of the plan to its ``inputs``.
The wording is in the templates, which ``page`` fills in: ``brief.html.j2`` reads as the brief does. Only the
warnings, and the sentences in which a model describes itself, come from elsewhere.
"""
