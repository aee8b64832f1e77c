"""What chapter notebooks use to check their parameters and to show results.

Start with ``output``, which makes every sentence, table and figure that a chapter shows.
"""

from fxcore.book.output import answer, checked, literal, record, say, show, source, table
from fxcore.book.parameters import check_parameters
from fxcore.book.sliders import explore
from fxcore.book.terminal import Terminal
from fxcore.figures.slider import Slider
from fxcore.results import number, percent

__all__ = [
    "Slider",
    "Terminal",
    "answer",
    "check_parameters",
    "checked",
    "explore",
    "literal",
    "number",
    "percent",
    "record",
    "say",
    "show",
    "source",
    "table",
]
