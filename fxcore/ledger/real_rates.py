"""From a history of rates to a plan, and what that plan would have earned."""

from dataclasses import replace

import numpy as np

import fxcore as fx
from fxcore.ledger import audits
from fxcore.ledger.claim import Section
from fxcore.ledger.compare import below, equal, same
from fxcore.ledger.reference import programmes
from fxcore.ledger.reference.firms import Draws, Firm, with_home

SECTION = Section("Real exchange rates", "real-rates")
# A made-up history, so that the checks do not change when the published one grows.
MONTHS = np.arange("2001-01", "2005-01", dtype="datetime64[M]")
DOLLARS_PER_EURO = 1.2 * np.exp(np.cumsum(0.07 * np.sin(np.arange(len(MONTHS)) ** 2.0)))
MOVES = DOLLARS_PER_EURO[:-1] / DOLLARS_PER_EURO[1:]  # of a dollar's worth in euros


def history() -> fx.RateHistory:
    return fx.RateHistory(MONTHS.astype("datetime64[D]"), DOLLARS_PER_EURO).quoted("USD per EUR")


@SECTION.claim("Calibration", "from-a-history-to-a-distribution", own=True)
def calibration(_: Draws) -> None:
    """The law is today's rate in home terms, moved as it has moved before, or the lognormal fitted to that."""
    spot, logs = 1 / DOLLARS_PER_EURO[-1], np.log(MOVES)
    fitted = spot * np.exp(logs.mean() + logs.var() / 2)
    for dist, drift, mean, cv in (
        ("empirical", True, spot * MOVES.mean(), MOVES.std() / MOVES.mean()),
        ("empirical", False, spot, MOVES.std() / MOVES.mean()),
        ("lognormal", True, fitted, np.sqrt(np.exp(logs.var()) - 1)),
    ):
        (rate,) = fx.calibrate(history(), "EUR", "1m", dist=dist, drift=drift).rates
        equal("mean and sd", [rate.mean, rate.sd], [mean, mean * cv])


@SECTION.claim(
    "Carrying stock", "carrying-stock", "Allocation hedging appears once stock can be kept", own=True
)
def backtest(_: Draws) -> None:
    """A walk through the history, with a programme for each month, gives the same plans and profits."""
    f, refused_shares = Firm(93, (100, 100), (4, 5), (60, 100), with_home([1.0])), []
    for h in None, 1:
        v, kept, rows = 0 if h is None else f.c - h, 0.0, []
        for month in range(24, len(MOVES)):
            past = MOVES[month - 24 : month]
            forecast, actual = (replace(f, e=with_home(e)).m for e in (past / past.mean(), [MOVES[month]]))
            level, _profit = programmes.best_plan(f.c - v, forecast - v, f.d)
            opening = kept if v else 0
            stock = max(level, opening)
            sent = programmes.shipments(actual - v, f.d, stock)
            kept = stock - sent.sum()
            paper = (actual * sent).sum() + v * kept - f.c * stock
            others = f.d @ (actual[:, 0] - f.c), f.d @ np.maximum(actual[:, 0] - f.c, 0)
            rows.append(
                (stock - opening, level < sum(f.d) - 1, audits.refusals(sent, stock)[0], paper, *others)
            )
        made, hedged, refused, *profits = np.array(rows).T
        found = fx.backtest(f.core(), history(), "EUR", "1m", window="2y", holding=h)
        same("decisions", found.decisions, len(rows))
        equal("production", found.production, made)
        equal("profits", found.profits, profits)
        means = np.mean(profits, axis=1)
        equal(
            "means",
            [found.paper, found.mean_rate, found.foresight, found.gain],
            [*means, means[0] - means[1]],
        )
        equal("shares", [found.hedged_share, found.refused_share], [hedged.mean(), refused.mean()])
        refused_shares.append(found.refused_share)
    below("refusals", *refused_shares)
