"""Change one entry of a scenario by its dotted key, such as ``markets.export.rate.sd``."""

from collections.abc import Mapping
from typing import Any

from fxcore import checks
from fxcore.errors import InputError


def changed(scenario: Any, key: str, value: Any) -> Any:
    """A copy with the entry replaced or added. The original, and anything aliased in it, is untouched.

    An item of a list is named by its ``name``, or by its position from 1.

    >>> changed({"markets": [{"name": "export", "price": 1}]}, "markets.export.price", 2)
    {'markets': [{'name': 'export', 'price': 2}]}
    """
    return _changed(scenario, key.strip(), value, key)


def _changed(node: Any, path: str, value: Any, key: str) -> Any:
    if isinstance(node, Mapping):
        copy: Any = dict(node)
        places: dict[str, Any] = {str(name): name for name in node}
    elif isinstance(node, list | tuple):
        copy = list(node)
        places = {_item_name(item) or str(i + 1): i for i, item in enumerate(node)}
        places |= {str(i + 1): i for i in range(len(node)) if str(i + 1) not in places}
    else:
        raise InputError(key, f"'{path}' cannot be set inside the single value {checks.shown(node)}")
    # Longest first, because a name may itself contain a dot.
    for name in sorted(places, key=lambda name: (-len(name), not path.startswith(name))):
        if f"{path}.".lower().startswith(f"{name}.".lower()):
            rest = path[len(name) + 1 :]
            copy[places[name]] = _changed(node[places[name]], rest, value, key) if rest else value
            return copy
    if isinstance(node, Mapping) and path and "." not in path:
        return {**copy, path: value}
    step = path.split(".")[0]
    raise InputError(key, f"there is no '{step}'. {checks.suggestion(step, list(places)[:30])}")


def _item_name(item: Any) -> str:
    entries = item.items() if isinstance(item, Mapping) else ()
    return next((str(value) for name, value in entries if str(name).lower() == "name"), "")
