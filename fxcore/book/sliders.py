"""A figure that the reader moves. Every value is solved here; the page's script only looks them up."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from IPython.display import display

from fxcore.book.output import number, show
from fxcore.files.notebooks import BUILDING_SITE
from fxcore.models.base import Model
from fxcore.models.plan import Plan
from fxcore.results import percent


@dataclass(frozen=True)
class Slider:
    """A parameter's label, the values it can take, and the position it starts at."""

    label: str
    values: tuple[float, ...]
    start: int

    @classmethod
    def around(cls, label: str, own: float, low: float, high: float, count: int) -> "Slider":
        """About ``count`` round values from ``low`` to ``high``, with the firm's own among them."""
        steps = np.linspace(low, high, count)
        digits = 1 - int(np.floor(np.log10(steps[1] - steps[0]))) if high > low else 0
        values = sorted({float(own), *(np.round(steps, digits) + 0.0).tolist()})
        return cls(label, tuple(values), values.index(own))


def explore(model: Callable[[float, float], Model], across: Slider, other: Slider, label: str) -> None:
    """Show the best plan of ``model(x, y)`` along one slider. On the site, both sliders move."""
    from matplotlib.colors import to_hex

    from fxcore.figures import charts, style

    moving = other.values if os.environ.get(BUILDING_SITE) else [other.values[other.start]]
    rows = {y: [model(x, y).solve() for x in across.values] for y in moving}
    if os.environ.get(BUILDING_SITE):
        frames = [
            {
                "profit": [plan.expected_profit for plan in plans],
                "benchmark": [plan.no_recourse_profit for plan in plans],
                "bands": charts.bands(across.values, plans),
                "readouts": list(map(_readout, plans)),
            }
            for plans in rows.values()
        ]
        data = {
            "sliders": [
                vars(slider) | {"shown": list(map(number, slider.values))} for slider in (across, other)
            ],
            "colours": {
                name: to_hex(tuple(style.tint(colour))) for name, colour in style.POLICY_COLOURS.items()
            },
            "frames": frames,
        }
        script = json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
        display(
            {
                "text/html": f'<div class="fxcore-explorer"><script type="application/json">{script}</script></div>'
            },
            raw=True,
        )
    own = other.values[other.start]
    show(
        charts.policy_bands(across.values, across.label, rows[own], across.start),
        label,
        f"Expected profit against {across.label.partition(',')[0].lower()}, shaded by the best policy. On the website,"
        f" sliders move the dot and change the {other.label.partition(',')[0].lower()}, which starts at {number(own)}.",
        alt=f"Profit with and without recourse against {across.label.lower()}, over bands of policy.",
    )


def _readout(plan: Plan) -> dict[str, str]:
    return {
        "Policy": plan.policy,
        "Production": number(plan.production),
        "Expected profit": number(plan.expected_profit),
        "Chance of allocation hedging": percent(plan.allocation_hedging_probability),
    }
