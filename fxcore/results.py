"""Immutable results that read well in a terminal and in a notebook."""

import html
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np


def labelled(label: str, **options: Any) -> Any:
    """A result's field, with the label it is shown under."""
    return field(metadata={"label": label}, **options)


def unlisted() -> Any:
    """A result's field that is too bulky to show or to put in JSON."""
    return field(repr=False)


def readable(value: Any, digits: int = 6) -> str:
    """A value as a person would write it, to ``digits`` significant figures."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, np.ndarray):
        return readable(value.tolist(), digits) if value.size <= 8 else f"array of shape {value.shape}"
    if isinstance(value, Mapping):
        return "; ".join(f"{key} {readable(entry, digits)}" for key, entry in value.items())
    if isinstance(value, tuple | list):
        return "; ".join(readable(entry, digits) for entry in value)
    if not isinstance(value, float | int | np.number):
        return str(value)
    size = abs(float(value))
    if size == math.inf:
        return "∞" if value > 0 else "-∞"
    if size == 0:
        return "0"
    if 1e-4 <= size < 1e15:
        written = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(size)))}f}"
        return written.rstrip("0").rstrip(".") if "." in written else written
    return f"{value:.{min(digits, 3)}g}"


def plain_data(value: Any) -> Any:
    """A value as lists, dictionaries, numbers and text."""
    if isinstance(value, Result):
        return value.to_dict()
    if isinstance(value, np.ndarray | np.generic):
        return plain_data(value.tolist())
    if isinstance(value, Mapping):
        return {key: plain_data(entry) for key, entry in value.items()}
    if isinstance(value, tuple | list):
        return [plain_data(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _subscripts(label: str) -> str:
    return re.sub(r"_(\w+)\]", r"<sub>\1</sub>]", label)


@dataclass(frozen=True)
class Result:
    """Named fields, shown as a table."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            for part in value if isinstance(value, tuple) else (value,):
                if isinstance(part, np.ndarray):
                    part.flags.writeable = False

    def to_dict(self) -> dict[str, Any]:
        """The fields that apply, as plain values that JSON can hold."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.repr}
        return {name: plain_data(value) for name, value in values.items() if value is not None}

    def _rows(self) -> list[tuple[str, str]]:
        return [
            (entry.metadata.get("label") or entry.name.replace("_", " ").capitalize(), readable(value))
            for entry in fields(self)
            if entry.repr and (value := getattr(self, entry.name)) is not None
        ]

    def __str__(self) -> str:
        rows = self._rows()
        width = max(len(label) for label, _ in rows)
        return "\n".join(f"{label:<{width}}  {value}" for label, value in rows)

    def _repr_html_(self) -> str:
        cells = "".join(
            f'<tr><th scope="row" style="text-align:left">{_subscripts(html.escape(label))}</th>'
            f"<td>{html.escape(value)}</td></tr>"
            for label, value in self._rows()
        )
        return f'<table class="fxcore-table tex2jax_ignore mathjax_ignore"><tbody>{cells}</tbody></table>'
