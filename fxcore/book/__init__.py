"""What chapter notebooks use to check their parameters and to show results."""

from fxcore.book.output import checked, literal, number, percent, record, say, show, table
from fxcore.book.parameters import check_parameters

__all__ = ["check_parameters", "checked", "literal", "number", "percent", "record", "say", "show", "table"]
