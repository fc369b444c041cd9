#!/usr/bin/env python3
"""Time checking, reporting and exporting at one and ten times the usual size, and print a Markdown table.

Each command loads the problem and its schedule. A time is the least of three runs of the whole process.
"""

import argparse
import tempfile
from pathlib import Path

from workloads import WORKLOADS, Fractio

COMMANDS = {
    "check": "check {}",
    "report": "report {} --out out.html",
    "XLSX": "export {} --out out.xlsx",
    "iCalendar": "export {} --out out.ics",
    "FHIR": "export {} --out out.json",
}
NEED_DATES = ("iCalendar", "FHIR")


def milliseconds(binary: Path, kind: str, scale: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        fractio = Fractio(binary, Path(folder))
        problem = WORKLOADS[kind](fractio, scale) + (" --include-booked" if kind == "clinic" else "")
        # Any schedule will do.
        if all(fractio.run(f"solve {problem} --time-limit {seconds} --out schedule.csv").code for seconds in (1, 10, 60)):
            raise SystemExit(f"{kind} has no schedule at scale {scale}")
        return {
            name: 1000 * min(fractio.succeed(command.format(f"{problem} schedule.csv")).seconds for _ in range(3))
            for name, command in COMMANDS.items()
            if kind == "clinic" or name not in NEED_DATES
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path, help="path of a fractio binary")
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=list(WORKLOADS))
    args = parser.parse_args()
    print(f"| Milliseconds | {' | '.join(COMMANDS)} |\n|---|{'--:|' * len(COMMANDS)}")
    for kind in args.only:
        usual, large = (milliseconds(args.solver, kind, scale) for scale in (1, 10))
        cells = (f"{usual[name]:.0f} → {large[name]:.0f}" if name in usual else "" for name in COMMANDS)
        print(f"| {kind} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
