"""A notebook's parameters, and the values that each takes. Notebooks and sweeps both check by these rules."""

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from fxcore import checks
from fxcore.errors import InputError, MalformedInput

_LISTS_ARGUMENT = re.compile(r"""check_parameters\([^)]*\blists\s*=\s*["']([\w ]*)["']""")


@dataclass(frozen=True)
class Parameters:
    """Each default gives its parameter's type. Those named in ``lists`` also take a list of that type."""

    defaults: dict[str, Any]
    lists: Collection[str] = ()

    def default(self, name: str) -> Any:
        if name not in self.defaults:
            hint = checks.suggestion(name, self.defaults)
            raise MalformedInput(name, f"is not a parameter of this notebook. {hint}")
        return self.defaults[name]

    def typed(self, name: str, value: Any) -> Any:
        """The value as the parameter's type. An unknown name or a wrong type is refused."""
        default = self.default(name)
        if name in self.lists and isinstance(value, list) and not isinstance(default, list):
            default = [default]
        return _like(default, name, value)


def _like(default: Any, name: str, value: Any) -> Any:
    if isinstance(default, bool):
        return checks.flag(name, value)
    if isinstance(default, int | float):
        return _number(name, value, default)
    if isinstance(default, str):
        return _text(name, value, default)
    if isinstance(default, list | tuple):
        if not isinstance(value, list):
            raise _not_like(default, "a list", name, value)
        kinds = {float if type(part) is int else type(part) for part in default}
        example = default[0] if len(kinds) == 1 else None
        return [_like(example, name, part) for part in value]
    if isinstance(default, dict):
        if not isinstance(value, dict):
            raise _not_like(default, "a set of 'key: value' entries", name, value)
        return {key: _like(default.get(key), f"{name}.{key}", part) for key, part in value.items()}
    # None, or a default that is computed, says nothing of the type.
    return value


def _number(name: str, value: Any, default: float) -> float:
    number = checks.number(name, value)
    if not isinstance(value, str):
        return value
    return int(number) if isinstance(default, int) and number.is_integer() else number


def _text(name: str, value: Any, default: str) -> str:
    if value is None and not default:
        return ""
    # Papermill reads a code such as 840 as a number.
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise MalformedInput(name, f"must be text, not {checks.shown(value)}")
    return str(value)


def _not_like(default: Any, kind: str, name: str, value: Any) -> MalformedInput:
    return MalformedInput(name, f"must be {kind} like {checks.shown(default)}, not {checks.shown(value)}")


def names_taking_lists(code: str) -> list[str]:
    """The names that a notebook's code passes to ``check_parameters`` as ``lists``."""
    return " ".join(_LISTS_ARGUMENT.findall(code)).split()


def assignments(source: str) -> dict[str, Any]:
    """The names that a cell sets, with their values where these are literals, and else None."""
    without_magics = [line for line in source.split("\n") if not line.lstrip().startswith(("%", "!"))]
    try:
        statements = ast.parse("\n".join(without_magics)).body
    except SyntaxError:
        return {}
    found: dict[str, Any] = {}
    for statement in statements:
        if not isinstance(statement, ast.Assign | ast.AnnAssign):
            continue
        for target in statement.targets if isinstance(statement, ast.Assign) else [statement.target]:
            value = _literal(statement.value) if isinstance(target, ast.Name) else None
            for name in _names_in(target):
                if name in found:
                    raise InputError(name, "is given twice; keep one")
                found[name] = value
    return found


def _names_in(target: ast.expr) -> list[str]:
    parts = target.elts if isinstance(target, ast.Tuple | ast.List) else [target]
    return [part.id for part in parts if isinstance(part, ast.Name)]


def _literal(node: ast.expr | None) -> Any:
    try:
        return ast.literal_eval(node) if node else None
    except (ValueError, TypeError):
        return None
