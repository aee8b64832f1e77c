"""Old addresses of public names that have moved. Programs written for a release still import them."""

import sys
from importlib import import_module

# released module: where its contents are now
MOVED = {"fxcore.models.margins": "fxcore.solvers.margins"}


def serve_old_addresses() -> None:
    for old, new in MOVED.items():
        package, _, name = old.rpartition(".")
        sys.modules[old] = import_module(new)
        setattr(import_module(package), name, sys.modules[old])
