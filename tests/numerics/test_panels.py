import numpy as np
import pytest
from pytest import approx

from fxcore import ConvergenceError
from fxcore.numerics.panels import edges_between, integrate, tabulate


def test_a_batch_with_unannounced_kinks_and_jumps():
    at = np.array([0.001, 0.3141, 0.99999])
    edges = edges_between(np.zeros(3), 1.0)
    assert integrate(lambda x, rows: np.abs(x - at[rows, None]), edges) == approx(
        (at**2 + (1 - at) ** 2) / 2, rel=1e-10
    )
    assert integrate(lambda x, rows: (x > at[rows, None]) * 1.0, edges) == approx(1 - at, abs=1e-9)


@pytest.mark.parametrize("integrand", [lambda x, _: x * np.nan, lambda x, _: np.sin(1e12 * x)])
def test_failure_is_an_error_and_not_a_number(integrand):
    with pytest.raises(ConvergenceError):
        integrate(integrand, edges_between(0.0, 1.0))


def test_a_table_gives_values_slopes_and_areas():
    table = tabulate(np.sin, np.array([0.0, 3.0]), lambda start, width: 1e-13)
    x = np.linspace(0.01, 2.99, 57)
    assert table(x) == approx(np.sin(x), abs=1e-12)
    assert table.slope(x) == approx(np.cos(x), abs=1e-9)
    assert table.area(x) == approx(1 - np.cos(x), abs=1e-12)
