"""Rerun chapters with a reader's own values: as a report, as a whole book, or as a class's handouts.

Start with ``notebook``, which checks values and writes them into a notebook, and ``running``, which runs it.
``report``, ``own_book`` and ``assignment`` are the three commands built on those.
"""
