#!/usr/bin/env python3
"""Solve a particle-therapy or machine-scheduling file with CP-SAT, and print one line of JSON.

Needs `pip install ortools`. Only the time inside CP-SAT counts towards the limit and `seconds`.
A model that searches only a part of the schedules reports no bound, or one that does not depend on it.
"""

import argparse
import csv
import json
from pathlib import Path

import instances
from cp_sat import (
    activities,
    job_shop,
    makespan,
    parallel,
    plan,
    pre_admission,
    precedences,
    prize,
    repair,
    start_costs,
    tardiness,
    time_windows,
)
from cp_sat.search import Search

PARTICLE = {
    "makespan": makespan.solve,
    "prize": prize.solve,
    "repair": repair.solve,
    "activities": activities.solve,
    "plan": plan.solve,
}
MACHINES = {
    "weighted_tardiness": tardiness.solve,
    "start_costs": start_costs.solve,
    "parallel_machines": parallel.solve,
    "precedences": precedences.solve,
    "min_sum_job_shop": job_shop.solve,
    "pre_admission": pre_admission.solve,
    "time_windows": time_windows.solve,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--stop-at", type=int, help="stop at this objective or less")
    parser.add_argument("--parameters", help="CP-SAT's, in text format, instead of those that the model chooses")
    parser.add_argument("--out", type=Path, help="for a particle-therapy schedule, as CSV")
    args = parser.parse_args()

    problem, instance = instances.read(args.file)
    search = Search(args.time_limit, args.threads, args.stop_at, args.parameters)
    if problem in MACHINES:
        schedule = MACHINES[problem](instance, search)
        placements = None if schedule is None else [at and {"machine": at[0], "start": at[1]} for at in schedule]
        print(json.dumps(search.summary(schedule is not None) | {"schedule": placements}))
        return
    rows = PARTICLE[problem](instance, search)
    if rows is not None and args.out:
        with open(args.out, "w", newline="", encoding="utf-8") as out:
            writer = csv.DictWriter(out, list(rows[0]) if rows else ["task", "start"])
            writer.writeheader()
            writer.writerows(rows)
    print(json.dumps(search.summary(rows is not None)))


if __name__ == "__main__":
    main()
