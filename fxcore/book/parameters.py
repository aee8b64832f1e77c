"""Refuse bad notebook parameters by name. Papermill only warns of a misspelt one, and then ignores it."""

from typing import Any

from IPython import get_ipython

from fxcore import checks
from fxcore.errors import InputError
from fxcore.files.notebooks import assignments

_INJECTED = "# Parameters\n"


def check_parameters(*, positive: str = "", signed: str = "", correlations: str = "") -> None:
    """Call this in the cell after the ``parameters`` cell.

    A parameter whose default is a number must be a finite number, and not negative. The arguments
    list, separated by spaces, those that must be above zero, may have either sign, or lie in [−1, 1].
    """
    shell = get_ipython()
    if shell is None:
        return
    values, cells = shell.user_ns, shell.history_manager.input_hist_raw[:-1]
    rules: dict[str, dict[str, Any]] = {name: {"positive": True} for name in positive.split()}
    rules |= {name: {} for name in signed.split()}
    rules |= {name: {"low": -1, "high": 1} for name in correlations.split()}
    injected = assignments(cells.pop()) if cells and cells[-1].startswith(_INJECTED) else {}
    defaults = assignments(cells[-1]) if cells else {}
    # By hand, cells run in any order; only a cell that sets every name with a rule is the parameters cell.
    if not defaults.keys() >= rules.keys():
        return
    for name in injected.keys() - defaults.keys():
        raise InputError(name, f"is not a parameter of this notebook. {checks.suggestion(name, defaults)}")
    for name, default in defaults.items():
        if isinstance(default, int | float) and not isinstance(default, bool):
            value = checks.number(name, values[name], **rules.get(name, {"low": 0}))
            if isinstance(values[name], str):
                values[name] = value
