"""Start the kernels that run the chapters: encrypted like fxcore's own, and out of each other's way."""

import os
import sys
from tempfile import TemporaryDirectory
from typing import Any

from myst_nb.core.execute import cache, direct
from myst_nb.core.execute.direct import single_nb_execution
from sphinx.application import Sphinx

from fxbook.workers.encryption import encrypted


def configure(app: Sphinx) -> None:
    """MyST-NB has no option for a kernel's settings, and reads none of Jupyter's configuration files."""
    for mode in (direct, cache):
        mode.single_nb_execution = execute


def execute(*arguments: Any, **options: Any) -> Any:
    """Run one notebook. On Linux several start at once, and two could choose the same port, so none is used."""
    config = encrypted()
    if sys.platform != "linux":
        return single_nb_execution(*arguments, config=config, **options)
    with TemporaryDirectory() as folder:
        # A socket's path may have only 107 bytes, so the folder is named by a descriptor.
        descriptor = os.open(folder, os.O_RDONLY)
        config.KernelManager.update(transport="ipc", ip=f"/proc/{os.getpid()}/fd/{descriptor}/kernel")
        try:
            return single_nb_execution(*arguments, config=config, **options)
        finally:
            os.close(descriptor)
