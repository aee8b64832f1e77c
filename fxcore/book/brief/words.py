"""How a brief writes numbers and lists."""

from collections.abc import Iterable

from fxcore.book.output import number

MOST_LISTED = 8  # of a network's plants, markets or currencies


def about(value: float, digits: int = 3) -> str:
    """An estimate, with no more figures than it deserves."""
    return number(float(f"{value:.{digits}g}"), digits)


def units(count: float) -> str:
    return f"{number(count)} unit{'s' * (number(count) != '1')}"


def listing(items: Iterable[str]) -> str:
    """As in "a, b and c". A long list is cut short, and says so."""
    words = list(items)
    if len(words) > MOST_LISTED + 1:
        words[MOST_LISTED:] = [f"{len(words) - MOST_LISTED:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
