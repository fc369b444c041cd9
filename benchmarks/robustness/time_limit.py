#!/usr/bin/env python3
"""Solve inputs of ten times the usual size with every method, and print the time that each takes as a Markdown table.

Exits 1 if a run takes more than its limit plus 5% and 0.2 s, or ends in a crash. A refusal, such as that of an
integer program that is too large, must come in time too.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from workloads import WORKLOADS, Fractio

METHODS = ["auto", "cp", "ip", "cp-ip", "cg"]
ENDINGS = {0: "", 2: ", refused", 4: ", no schedule"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path, help="path of a fractio binary")
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=list(WORKLOADS))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--scale", type=int, default=10)
    args = parser.parse_args()
    allowed, faults = 1.05 * args.seconds + 0.2, []
    print(f"| Seconds | {' | '.join(args.methods)} |\n|---|{'--:|' * len(args.methods)}")
    for kind in args.only:
        with tempfile.TemporaryDirectory() as folder:
            fractio = Fractio(args.solver, Path(folder))
            solve = f"solve {WORKLOADS[kind](fractio, args.scale)} --time-limit {args.seconds} --threads 2 --out schedule.csv"
            runs = {method: fractio.run(f"{solve} --method {method}") for method in args.methods}
        cells = (f"{run.seconds:.2f}{ENDINGS.get(run.code, ', crashed')}" for run in runs.values())
        print(f"| {kind} | {' | '.join(cells)} |", flush=True)
        faults += [f"{kind}, {method}" for method, run in runs.items() if run.seconds > allowed or run.code not in ENDINGS]
    if faults:
        sys.exit(f"Over {allowed:.2f} s, or crashed: {'; '.join(faults)}")


if __name__ == "__main__":
    main()
