#!/usr/bin/env python3
"""Compare Fractio with CP-SAT on particle therapy and machine scheduling, and print a Markdown table for each suite.

    cargo build --release --bins --examples
    python benchmarks/scheduling/run.py prize-40 machines --bin target/release --results results.jsonl

Both get the same files, limit and two threads, one run at a time. CP-SAT needs ortools, and is not charged for
the time that Python takes to build its models and hints; `wall_seconds` in the results includes it. Every schedule is
verified, by `fractio check` or score.py. Exits 1 on an invalid schedule, a misreported objective or a false bound.

Each result is appended to the results file at once. Runs that are there already, with the same limit, are not
repeated. A gap to a bound is a share of the bound for makespans, and otherwise of the objective. Peak memory is
that of the whole process, and never reads less than this script's own.
"""

import argparse
import json
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import solvers
import suites
import tables
from instances import Json
from suites import Case

Key = tuple[str, str, int, float, str]


def seed_range(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+", choices=[*suites.GENERATED, *suites.LIBRARY])
    parser.add_argument("--bin", type=Path, default=Path("target/release"), help="holds fractio and examples/")
    parser.add_argument("--results", type=Path, required=True, help="a file of JSON lines")
    parser.add_argument("--solver", choices=solvers.SOLVERS, help="run only this one")
    parser.add_argument("--seeds", type=seed_range, nargs="+", help="such as 1-3 7; for wt40 and wt100, the instances")
    parser.add_argument("--only", nargs="+", metavar="CLASS", help="the classes whose names contain one of these")
    parser.add_argument("--time-limit", type=float, help="in seconds, instead of the suite's")
    parser.add_argument("--optima", type=Path, help="a CSV with instance (wt40_001) and upper, beside wt40.txt and wt100.txt")
    parser.add_argument("--again", action="store_true", help="repeat runs that have a result; the latest counts")
    parser.add_argument("--report", action="store_true", help="run nothing, and print the results so far")
    args = parser.parse_args()
    if set(args.suites) & set(suites.LIBRARY) and not args.optima:
        parser.error("wt40 and wt100 need --optima")
    return args


def cases_of(suite: str, args: argparse.Namespace) -> list[Case]:
    seeds = args.seeds and [seed for span in args.seeds for seed in span]
    cases = suites.library_cases(suite, seeds, args.optima) if suite in suites.LIBRARY else suites.generated_cases(suite, seeds)
    chosen = (case for case in cases if any(part in case.group for part in args.only or [""]))
    return [replace(case, seconds=args.time_limit or case.seconds) for case in chosen]


def key_of(case: Case, solver: str) -> Key:
    return case.suite, case.group, case.seed, case.seconds, solver


def load(path: Path) -> dict[Key, Json]:
    runs = map(json.loads, path.read_text().splitlines() if path.exists() else [])
    return {(run["suite"], run["class"], run["seed"], run["limit"], run["solver"]): run for run in runs}


def run_case(case: Case, names: list[str], args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "instance.json"
        solvers.generate(case, args.bin, file)
        for solver in names:
            run = solvers.run(solver, case, args.bin, file)
            with open(args.results, "a", encoding="utf-8") as results:
                results.write(json.dumps(run) + "\n")
            figures = f"{run['objective']}, bound {run['bound']}, {run['seconds']} s {run['wrong']}"
            print(f"{case.suite} {case.group} {case.seed} {solver}: {figures}", file=sys.stderr)


def main() -> None:
    args = arguments()
    by_suite = {suite: cases for suite in args.suites if (cases := cases_of(suite, args))}
    if not by_suite:
        sys.exit("no instance matches --only and --seeds")
    done, wanted, faults = load(args.results), [args.solver] if args.solver else solvers.SOLVERS, []
    for suite, cases in by_suite.items():
        for case in [] if args.report else cases:
            if names := [solver for solver in wanted if args.again or key_of(case, solver) not in done]:
                run_case(case, names, args)
        done = load(args.results)
        runs = [done[key] for case in cases for solver in solvers.SOLVERS if (key := key_of(case, solver)) in done]
        print(f"\n### {suite}, {cases[0].seconds:g} s\n\n{tables.table(suite, runs)}", flush=True)
        faults += list(tables.faults(runs))
    if faults:
        sys.exit("\n".join(["\nWrong answers:", *faults]))


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"error: {error}")
