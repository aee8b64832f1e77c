import os

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

from fxcore.cli import main

settings.register_profile(
    "quick",
    phases=[Phase.explicit, Phase.generate],  # shrinking a failed price search takes minutes
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=600)
# Hypothesis otherwise draws on constants in whichever modules happen to be loaded, which undoes the seed.
assert hasattr(providers, "_get_local_constants")
providers._get_local_constants = providers.Constants
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def command(capsys):
    """Run the command line; gives its status, output and error text."""

    def run(*words):
        status = main([str(word) for word in words])
        captured = capsys.readouterr()
        return status, captured.out, captured.err

    return run
