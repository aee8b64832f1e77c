# Where each released address that has moved now leads. People cite the book, so no line is ever removed.
# Under each page: an anchor that the page had, and the anchor that took its place, as "anchor" or "page#anchor".
# A figure's downloads follow its anchor.

# ----
02-timing:
  computing-it-from-scratch: the-computation
  what-each-firm-builds-and-makes: a-small-case-by-hand

# ----
03-1-core-model:
  figure-3-1a: figure-3-1-1
  figure-3-1f: figure-3-1-1
  figure-3-1b: figure-3-1-2
  figure-3-1s: figure-3-1-2
  figure-3-1c: figure-3-1-3
  figure-3-1d: 07-2-risk#figure-7-2-1
  figure-3-1e: real-rates#figure-h-5
  a-firm-to-follow: the-model
  computing-it-from-scratch: the-computation
  the-basic-identity: what-the-hedges-are-worth
  bounds-on-production-hedging: result-3-1-3
  theorem-1-for-many-markets: change-the-model#result-m-4
  if-turning-customers-away-has-a-cost: change-the-model#if-turning-customers-away-has-a-cost
  what-happens-to-risk: 07-2-risk#what-the-operational-hedges-do-to-risk
  on-real-exchange-rates: real-rates#the-core-model-on-real-moves
  what-the-hedges-can-be-worth: real-rates#result-h-3

# ----
03-2-correlated-rates:
  figure-3-2a: figure-3-2-1
  figure-3-2b: figure-3-2-2
  figure-3-2s: figure-3-2-2
  figure-3-2c: figure-3-2-3
  computing-it-from-scratch: the-computation
  in-between: the-correlation-at-which-the-policy-changes
  perfect-correlation: ledger#note-13
  where-the-conditions-bite: ledger#note-6
  when-the-root-is-out-of-range: ledger#note-6
  the-concordance-result: result-3-2-1
  the-range-of-delta: result-3-2-3

# ----
03-3-multiperiod:
  figure-3-3a: figure-3-3-1
  figure-3-3b: figure-3-3-2
  figure-3-3s: figure-3-3-2
  figure-3-3c: figure-3-3-3
  computing-it-from-scratch: the-computation
  checking-period-1-is-not-enough: when-the-myopic-policy-goes-wrong
  more-refusals: theorem-4
  returns-in-every-period: result-3-3-2
  the-true-threshold: result-3-3-3

# ----
04-1-demand-early:
  figure-4-1a: figure-4-1-1
  figure-4-1b: figure-4-1-2
  figure-4-1s: figure-4-1-3
  computing-it-from-scratch: the-computation
  is-the-optimum-unique: result-4-1-1

# ----
04-2-demand-late:
  figure-4-2c: figure-4-2-1
  figure-4-2s: figure-4-2-2
  figure-4-2a: figure-4-2-3
  figure-4-2b: figure-4-2-4
  a-firm-that-hedges: the-production-decision
  computing-it-from-scratch: the-computation
  is-the-optimum-unique: result-4-2-2
  the-borders: equation-19
  the-two-maximum-quantities: equation-23

# ----
05-1-price-early:
  figure-5-1b: figure-5-1-1
  figure-5-1a: figure-5-1-2
  figure-5-1s: figure-5-1-3
  computing-it-from-scratch: the-computation
  when-a-price-setter-hedges: result-5-1-1

# ----
05-2-price-late:
  figure-5-2s: figure-5-2-1
  figure-5-2a: figure-5-2-2
  figure-5-2b: figure-4
  computing-it-from-scratch: the-computation
  is-the-optimum-unique: result-5-2-2
  the-least-stock-that-is-enough: result-5-2-1

# ----
06-prices-and-demand:
  figure-6f: figure-6-1
  figure-6g: 05-1-price-early#figure-5-1-1
  figure-6h: figure-6-1
  figure-6i: figure-6-2
  figure-6j: figure-6-1
  figure-6k: figure-6-3
  figure-6a: figure-6-2
  figure-6b: figure-6-4
  figure-6l: figure-6-1
  figure-6m: figure-6-5
  figure-6c: figure-6-5
  what-the-four-share: the-four-variants
  computing-them-from-scratch: the-computation
  shipping-to-order-6-1: no-new-method-is-needed
  shipping-to-stock-6-2-1: no-new-method-is-needed
  prices-first-6-1-and-6-2-1: no-new-method-is-needed
  prices-with-the-shipment-6-2-2: no-new-method-is-needed
  the-market-sets-the-price-6-2-3: no-new-method-is-needed
  the-jensen-result: does-the-shock-lower-production

# ----
06-what-waiting-is-worth:
  figure-6d: figure-w-1
  figure-6e: figure-w-2
  computing-it-from-scratch: a-small-firm-by-hand

# ----
07-1-networks:
  figure-7-1a: figure-7-1-1
  figure-7-1b: figure-7-1-2
  computing-it-from-scratch: a-small-case

# ----
07-2-risk:
  figure-7-2a: figure-7-2-2
  figure-7-2b: figure-7-2-3
  computing-it-from-scratch: the-computation

# ----
change-the-model:
  figure-m1: figure-m-1
  figure-m2: figure-m-2

# ----
index:
  figure-b: figure-0-1
  figure-a: figure-0-2

# ----
real-rates:
  figure-h1: figure-h-1
  figure-h2: figure-h-2
  figure-h3: figure-h-3
  figure-h4: figure-h-4
  how-thin-must-the-margin-be: how-thin-must-the-profit-be

# ----
rerun:
  figure-r1: figure-r-1
  figure-r2: figure-r-2
  figure-r3: figure-r-3

# ----
worked-case:
  figure-c1: figure-c-1
  figure-c2: figure-c-2
  figure-c3: figure-c-3
  figure-c4: figure-c-4

# ----
../docs/reports:
  reports-and-assignments: reports
  fxcore-assign: ../docs/coursework#fxcore-assign
  the-roster: ../docs/coursework#the-roster
  the-numbers: ../docs/coursework#the-numbers
  marked-exercises: ../docs/coursework#marked-exercises

# ----
../docs/api:
  old-addresses: ../docs/upgrading#old-import-paths

# ----
citing:
  figure-labels-of-earlier-versions: ../docs/upgrading#figure-labels-of-earlier-versions
