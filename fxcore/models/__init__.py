"""What the paper says: its inputs, its results, and a class for each model.

Start with ``market``, ``plan`` and ``core`` (§3.1). Then come ``correlation`` (§3.2), ``multiperiod`` (§3.3),
``uncertain_demand`` (§4), ``early_prices`` (§5.1, §6.1, §6.2.1) and ``late_prices`` (§5.2, §6.2.2, §6.2.3).
The last three get their methods from ``recourse``. The computing is left to ``fxcore.solvers``, and nothing
here prints, plots or reads a file.
"""
