"""The book's figures, one module to a chapter. Each is described once, and drawn by Matplotlib or by a browser.

Start with ``marks``, in which figures are described, and ``core``. ``drawing`` hands a description to Matplotlib
and ``page`` to the browser. ``moving`` adds sliders. docs/figures.md lists which function makes which figure.

A new kind of mark needs a case in ``drawing``, ``page``, ``sheet`` and the site's charts.js. Only the figures of
``network``, ``history``, the briefs and the sweeps are drawn directly with Matplotlib, so a browser lacks them.
"""
