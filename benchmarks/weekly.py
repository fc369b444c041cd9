#!/usr/bin/env python3
"""Solve generated weeks as one model and after the published pre-assignment, and compare.

Every timetable is checked here again, against the rules in docs/weekly-timetable.md and with none of
Fractio's code. The last line of output is a JSON summary.
"""

import argparse
import csv
import json
import subprocess
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

METHODS = {"whole": [], "pairs": ["--preassign", "1,3/2,6/4,5/7,8"], "single": ["--preassign", "single"]}


@dataclass(frozen=True)
class Score:
    minutes_outside: int
    sessions: int
    sessions_outside: int

    @property
    def percent_inside(self) -> float:
        return 100 * (1 - self.sessions_outside / self.sessions)


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(f"not a valid timetable: {fault}")


def check(week: dict[str, Any], schedule: Path) -> Score:
    """Exits unless the timetable keeps all seven rules."""
    step = week["slot_minutes"]
    linac_days = [(linac, day) for linac in range(1, week["linacs"] + 1) for day in range(1, week["days"] + 1)]
    free = {linac_day: set(range(0, week["slots"] * step, step)) for linac_day in linac_days}
    for closure in week["closed"]:
        free[closure["linac"], closure["day"]] -= set(range(closure["from"], closure["until"], step))

    courses: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    with open(schedule, newline="") as file:
        for row in csv.DictReader(file):
            courses[int(row["patient"])].append((int(row["day"]), int(row["machine"]), int(row["start"])))
    require(sorted(courses) == list(range(1, len(week["patients"]) + 1)), "the patients are not those of the week")

    beginners: Counter[tuple[int, int]] = Counter()
    misses = []
    for number, patient in enumerate(week["patients"], 1):
        course = sorted(courses[number])
        first, linac, _ = course[0]
        require(1 <= first <= patient["latest_start"], f"patient {number} begins too late")
        days = range(first, week["days"] + 1, patient["spacing"])[: patient["sessions"]]
        require([own[:2] for own in course] == [(day, linac) for day in days], f"patient {number} has other days or linacs")
        require(linac in patient["linacs"] and patient["current"] in (None, linac), f"patient {number} is on a wrong linac")
        beginners[linac, first] += patient["current"] is None
        for day, _, start in course:
            slots = set(range(start, start + patient["minutes"], step))
            require(slots <= free[linac, day], f"patient {number} takes a slot that is not free on day {day}")
            free[linac, day] -= slots
            arrives, leaves = week["staffed"][day - 1]
            require(not patient["needs_doctor"] or arrives <= start <= leaves, f"patient {number} has no doctor")
            misses.append(max(0, patient["window"][0] - start) + max(0, start - patient["window"][1]))
    require(max(beginners.values()) <= week["new_per_linac_day"], "too many patients begin on one linac-day")
    return Score(sum(misses), len(misses), sum(miss > 0 for miss in misses))


def solve(solver: str, week: Path, flags: list[str]) -> tuple[Score, int, float]:
    """The checked score, the bound and the seconds taken."""
    out, began = week.with_suffix(".csv"), time.monotonic()
    command = [solver, "solve", str(week), "--out", str(out), "--json", *flags]
    result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    seconds = time.monotonic() - began
    score = check(json.loads(week.read_text()), out)
    require(score == Score(**result["terms"]), f"the solver claims {result['terms']}, and it has {score}")
    return score, result["bound"], seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", help="path of a fractio binary")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2, 3, 4], help="of the generator")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["whole", "pairs"])
    args = parser.parse_args()
    limits = ["--time-limit", str(args.seconds), "--threads", str(args.threads)]

    print("| Seed | Method | Minutes outside | Bound | Sessions | Outside | In window | Seconds |")
    print("|---|---|---|---|---|---|---|---|")
    scores: dict[str, list[Score]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for seed in args.seeds:
            week = Path(folder) / f"week-{seed}.json"
            command = [args.solver, "generate", "--week", "--seed", str(seed), "--out", str(week)]
            subprocess.run(command, check=True, capture_output=True)
            for method in args.methods:
                score, bound, seconds = solve(args.solver, week, limits + METHODS[method])
                scores[method].append(score)
                counts = f"{score.minutes_outside} | {bound} | {score.sessions} | {score.sessions_outside}"
                print(f"| {seed} | {method} | {counts} | {score.percent_inside:.1f}% | {seconds:.1f} |", flush=True)
    summary = {
        method: {
            "mean_minutes_outside": mean(score.minutes_outside for score in own),
            "mean_percent_in_window": round(mean(score.percent_inside for score in own), 2),
        }
        for method, own in scores.items()
    }
    print(json.dumps(summary))


if __name__ == "__main__":
    main()
