"""What chapter notebooks use to check their parameters and to show results."""

from fxcore.book.output import checked, literal, number, percent, record, say, show, table
from fxcore.book.parameters import check_parameters
from fxcore.book.terminal import Terminal

__all__ = [
    "Terminal",
    "check_parameters",
    "checked",
    "literal",
    "number",
    "percent",
    "record",
    "say",
    "show",
    "table",
]
