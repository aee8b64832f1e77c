"""Run every benchmark, or those named, and print a Markdown table."""

import sys

from benchmarks import network, reading, solvers, sweeps

ALL = {run.__name__: run for module in (solvers, sweeps, reading, network) for run in module.BENCHMARKS}


def main() -> int:
    if unknown := set(sys.argv[1:]) - set(ALL):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from: {', '.join(ALL)}")
    print("| Work | Measured | Beside | Accuracy | Target |\n|---|---|---|---|---|")
    missed = 0
    for name in sys.argv[1:] or ALL:
        for row in ALL[name]():
            verdict = f"{row.target}: {'met' if row.met else '**missed**'}" if row.target else ""
            print(f"| {row.work} | {row.measured} | {row.beside} | {row.accuracy} | {verdict} |", flush=True)
            missed += not row.met
    return 1 if missed else 0


sys.exit(main())
