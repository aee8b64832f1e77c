"""The picture of the row of units shows what its caption says."""

import numpy as np
from pytest import approx

import fxcore as fx
from fxcore.figures.row import row_of_units


def test_the_area_under_the_winning_bids_is_what_the_stock_earns():
    flat = {"price": 100, "demand": fx.Uniform(0, 100)}
    firm = fx.DemandLate(cost=1, markets=[flat | {"transport": 20}, flat | {"transport": 40}])
    # Home bids 80 − x. At a rate of 0.3 it takes 80 units alone; at 1 it takes 60, and exports bid 60 − x for 40.
    by_hand = [80 * 80 / 2, 60 * (80 + 20) / 2 + 40 * (60 + 20) / 2]
    for ax, earnings in zip(row_of_units(firm, 100, [0.3, 1]).axes, by_hand, strict=True):
        bids = {line.get_label(): line.get_ydata() for line in ax.lines}
        winning = np.maximum(bids["Home bid"], bids["Export bid"]).clip(min=0)
        assert 100 * winning.mean() == approx(earnings, rel=0.01)
