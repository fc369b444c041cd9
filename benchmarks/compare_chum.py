#!/usr/bin/env python3
"""Compare Fractio with CP-SAT on CHUM files, phase by phase, and check every schedule independently.

Each step stores its schedules in the results folder, so the steps can be run at different times:

  fractio     both phases within --seconds
  peer-days   CP-SAT on phase 1 for --peer-seconds
  peer-times  CP-SAT on phase 2 for --peer-seconds, with the days and linacs of the step `fractio`

Then it prints a table of all that the folder holds. A time cost of CP-SAT's is shown only while its days and
linacs are still Fractio's. Exits 1 on a wrong answer: an invalid schedule, a misreported cost or a false bound.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

from check_booking import BrokenRule, require
from check_chum import Row, read_instance, read_schedule, score

PEER = Path(__file__).resolve().with_name("peer_chum.py")
STEPS = ("fractio", "peer-days", "peer-times")
COLUMNS = ("File", "Courses", "Day cost", "Bound", "CP-SAT", "Time cost", "CP-SAT", "Seconds")


def stored(results: Path, instance: Path, step: str) -> Path:
    """The schedule of a step. What the solver said of it is beside it, as JSON."""
    return results / f"{instance.stem}.{step}.csv"


def run(step: str, instance: Path, args: argparse.Namespace) -> None:
    out, days = stored(args.results, instance, step), stored(args.results, instance, "fractio")
    commands = {
        "fractio": [args.binary, "solve", instance, "--time-limit", args.seconds, "--threads", 2, "--out", out, "--json"],
        "peer-days": [sys.executable, PEER, "days", instance, args.peer_seconds, out],
        "peer-times": [sys.executable, PEER, "times", instance, args.peer_seconds, out, days],
    }
    said = subprocess.run([str(word) for word in commands[step]], stdout=subprocess.PIPE, text=True, check=True).stdout
    out.with_suffix(".json").write_text(said)
    print(instance.stem, step, said, end="", file=sys.stderr)


def days_and_linacs(rows: list[Row]) -> set[tuple[int, int, int]]:
    return {(row["course"], row["day"], row["machine"]) for row in rows}


def table_row(instance: Path, results: Path) -> list[object]:
    problem = read_instance(str(instance))
    files = {step: file for step in STEPS if (file := stored(results, instance, step)).exists()}
    rows = {step: read_schedule(str(file)) for step, file in files.items()}
    scores = {step: score(problem, schedule) for step, schedule in rows.items()}
    require(all(found["unscheduled"] == 0 for found in scores.values()), "a course is not booked")
    peer_days = scores.get("peer-days", {}).get("day_cost")
    if "fractio" not in files:
        return [instance.stem, None, None, None, peer_days, None, None, None]

    ours, said = scores["fractio"], json.loads(files["fractio"].with_suffix(".json").read_text())
    require(all(said["terms"][cost] == ours[cost] for cost in ("day_cost", "time_cost")), "a cost is misreported")
    require(all(said["bound"] <= found["day_cost"] for found in scores.values()), "the bound is false")
    is_comparable = days_and_linacs(rows.get("peer-times", [])) == days_and_linacs(rows["fractio"])
    peer_times = scores["peer-times"]["time_cost"] if is_comparable else None
    days = [ours["day_cost"], said["bound"], peer_days]
    return [instance.stem, ours["courses"], *days, ours["time_cost"], peer_times, round(said["seconds"], 1)]


def markdown(cells: list[object]) -> str:
    return "| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else str(cell or "") for cell in cells) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", type=Path, nargs="+")
    parser.add_argument("--results", type=Path, required=True, help="the folder for schedules and results")
    parser.add_argument("--run", nargs="*", choices=STEPS, default=STEPS, help="default: all; CP-SAT needs ortools")
    parser.add_argument("--binary", default="target/release/fractio")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peer-seconds", type=float, default=60)
    args = parser.parse_args()
    args.results.mkdir(parents=True, exist_ok=True)
    for step in args.run:
        for instance in args.instances:
            run(step, instance, args)

    print(markdown([*COLUMNS]), "|---" + "|--:" * (len(COLUMNS) - 1) + "|", sep="\n")
    for instance in args.instances:
        try:
            print(markdown(table_row(instance, args.results)))
        except BrokenRule as broken:
            sys.exit(f"{instance.name}: {broken}")


if __name__ == "__main__":
    main()
