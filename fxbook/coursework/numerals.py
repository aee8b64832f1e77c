"""The number in a piece of text, as a person, Python or a spreadsheet may have written it."""

import math
import re

from fxbook.ratefiles import decimals

_PLAIN = re.compile(r"[-+]?(\d[\d_]*(\.[\d_]*)?|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_FROM_NUMPY = re.compile(r"(?:np\.|numpy\.)?(?:float\d*|u?int\d+|array)\(\[?([^][(),]*)\]?\)")
# Commas, quotation marks or a currency sign, but no words and no arithmetic.
_DECORATED = re.compile(r"""["']?[-+−$€£ ]*\d([\d.,']|\s\d{3})*([eE][-+]?\d+)? ?[$€£]?["']?""")


def plain_number(text: str) -> float | None:
    """The number, if the text is a finite number and can be read in only one way.

    >>> [plain_number(text) for text in ("−3.5", "1_000", "np.float64(12.3)", "1,770", "nan")]
    [-3.5, 1000.0, 12.3, None, None]
    """
    if wrapped := _FROM_NUMPY.fullmatch(text):
        text = wrapped[1]
    text = re.sub("^[-−–] *", "-", text.strip())
    number = float(text.replace("_", "")) if _PLAIN.fullmatch(text) else math.nan
    return number if math.isfinite(number) else None


def readings(text: str) -> list[float]:
    """What the text may mean: with a decimal point, and then with a decimal comma.

    >>> [readings(text) for text in ("1,770", "12,5", "$12", "50%", "3 or 4")]
    [[1770.0, 1.77], [12.5], [12.0], [], []]
    """
    if (number := plain_number(text)) is not None:
        return [number]
    values = decimals.readings(text) if _DECORATED.fullmatch(text) else ()
    return [value for value in dict.fromkeys(values) if value is not None and math.isfinite(value)]
