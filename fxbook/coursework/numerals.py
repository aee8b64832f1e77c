"""The number in a piece of text, as a person, Python or a spreadsheet may have written it."""

import math
import re
import unicodedata

_LONGEST = 200
_PLAIN = re.compile(r"[-+]?(\d[\d_]*(\.[\d_]*)?|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
# How NumPy shows one number.
_WRAPPED = re.compile(r"(?:np\.|numpy\.)?(?:float\d*|u?int\d+|array)\(\[? *([^][(),]*?) *\]?\)")
_NUMERAL = re.compile(
    r"(?<![\w.])(?P<sign>[-+]?)(?P<digits>\.?\d+(?:(?:[._']|, ?| (?=\d{3}\b))\d+)*)(?P<power>[eE][-+]?\d+)?"
    r"(?: ?/ ?(?P<below>\d+(?:\.\d+)?)| ?(?P<percent>%))?"
)
# The digits with a decimal point, and then with a decimal comma. Thousands may be set apart.
_STYLES = [
    (re.compile(r"(\d*|[1-9]\d{0,2}([, ']\d{3})+)(\.\d+)?"), str.maketrans("", "", ", '")),
    (re.compile(r"(\d+|[1-9]\d{0,2}([. ']\d{3})+)(,\d+)?"), str.maketrans(",", ".", ". '")),
]


def plain_number(text: str) -> float | None:
    """The number, if the text is a finite number and can be read in only one way.

    >>> [plain_number(text) for text in ("−3.5", "1_000", "np.float64(12.3)", "1,770", "nan")]
    [-3.5, 1000.0, 12.3, None, None]
    """
    text = _tidy(text)
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[1]
    number = float(text.replace("_", "")) if _PLAIN.fullmatch(text) else math.nan
    return number if math.isfinite(number) else None


def readings(text: str) -> list[float]:
    """What the text may mean, likeliest first. Text that holds no number, or several, has no readings.

    >>> [readings(text) for text in ("1,770", "12,5", "50%", "3/4", "about $12", "3 or 4")]
    [[1770.0, 1.77], [12.5], [0.5, 50.0], [0.75], [12.0], []]
    """
    if (number := plain_number(text)) is not None:
        return [number]
    numerals = list(_NUMERAL.finditer(_tidy(text)))
    if len(numerals) != 1:
        return []
    (numeral,) = numerals
    digits = numeral["digits"].replace(", ", ",").replace("_", "")
    divisors = [100, 1] if numeral["percent"] else [float(numeral["below"] or 1)]
    values = [
        float(numeral["sign"] + digits.translate(table) + (numeral["power"] or "")) / divisor
        for style, table in _STYLES
        for divisor in divisors
        if divisor and style.fullmatch(digits)
    ]
    # As in Python, a lone point is a decimal point.
    values = values[: len(divisors)] if "," not in digits else values
    return [value for value in dict.fromkeys(values) if math.isfinite(value)]


def _tidy(text: str) -> str:
    """With an ordinary minus sign next to its digits, and no currency signs. Long text is no number."""
    if len(text) > _LONGEST:
        return ""
    letters = (letter for letter in text if unicodedata.category(letter) not in ("Sc", "Cf"))
    return re.sub(r"^- +", "-", re.sub("[−–－]", "-", " ".join("".join(letters).split())))
