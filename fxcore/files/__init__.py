"""Files on disk, with no knowledge of any model.

Start with ``disk`` and ``encoding``, through which every user's file is read. ``spreadsheet`` writes CSV,
``notebooks`` gets values into and out of a notebook, and ``sources`` finds the book's own files.
"""
