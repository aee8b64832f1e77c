"""Run every benchmark, or those named, and print a Markdown table."""

import sys

from benchmarks import hard_cases, live, network, reading, reports, solvers, sweeps

ALL = {
    run.__name__: run
    for module in (solvers, hard_cases, sweeps, reports, reading, network, live)
    for run in module.BENCHMARKS
}


def main() -> int:
    if unknown := set(sys.argv[1:]) - set(ALL):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from: {', '.join(ALL)}")
    print("| Work | Measured | Beside | Accuracy | Goal |\n|---|---|---|---|---|")
    missed = []
    for name in sys.argv[1:] or ALL:
        for row in ALL[name]():
            print(row, flush=True)
            missed += [f"{row.work} missed its goal: {goal}" for goal, met in row.goals.items() if not met]
    print(*missed, sep="\n", file=sys.stderr)
    return 1 if missed else 0


sys.exit(main())
