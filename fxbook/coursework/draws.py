"""A student's numbers and file name. They depend on the student's identity, never on a place in the list."""

import json
import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from fxbook.files.disk import digest
from fxcore import checks
from fxcore.errors import InputError


@dataclass(frozen=True)
class Range:
    """The multiples of ``step`` that a parameter may take, as their first and last multipliers."""

    name: str
    step: Decimal
    first: int
    last: int

    @classmethod
    def read(cls, name: str, text: str, default: object) -> "Range":
        """From LOW:HIGH, in a hundred to a thousand round steps; or in whole ones, for what may be a count."""
        ends = text.split(":")
        if len(ends) != 2:
            raise InputError(name, f"write its range as LOW:HIGH, as in {name}=50:70, not {text!r}")
        low, high = (Decimal(repr(checks.number(name, end))) for end in ends)
        if low >= high:
            raise InputError(name, f"LOW must be below HIGH in {text}; for one value, use --set")
        step = Decimal(10) ** ((high - low).adjusted() - 2)
        if isinstance(default, int) and "." not in text and low == int(low) and high == int(high):
            step = max(step, Decimal(1))
        return cls(name, step, math.ceil(low / step), math.floor(high / step))

    def value(self, multiplier: int) -> float:
        return int(multiplier * self.step) if self.step >= 1 else float(multiplier * self.step)

    def draw(self, identity: str, seed: int) -> float:
        # A digest is the same on every system and in every version, which no generator promises.
        hashed = int(digest(json.dumps([seed, identity, self.name]).encode()), 16)
        return self.value(self.first + hashed % (self.last - self.first + 1))


def file_name(identity: str) -> str:
    """Safe on every system. The digest parts names that differ only in case, accents or punctuation."""
    return f"{'-'.join(words(identity))[:40].rstrip('-') or 'student'}-{digest(identity.encode())[:8]}.ipynb"


def words(text: str) -> list[str]:
    """In lower case, and without accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", letters).lower())
