"""The instances of each suite, and their time limits."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

PARTICLE = ("makespan", "prize", "repair", "activities", "plan")
MAXIMISED = ("prize", "time_windows")
LIBRARY = {"wt40": 2, "wt100": 10}

FAMILIES = "--family {short-loose|short-tight|long-loose|long-tight|random}"
KINDS = "--kind {identical|uniform|unrelated}"


@dataclass(frozen=True)
class Class:
    """Instances from one generator. Choices in braces among the flags take turns as the seed rises."""

    name: str
    problem: str
    flags: str
    seeds: int
    seconds: float


@dataclass(frozen=True)
class Case:
    """One instance."""

    suite: str
    group: str
    seed: int
    problem: str
    flags: list[str]
    seconds: float
    best_known: int | None = None


def beam_days(problem: str, jobs: int, rooms: tuple[int, ...], seeds: int, seconds: float) -> list[Class]:
    return [
        Class(f"{kind}-{count}", problem, f"--jobs {jobs} --rooms {count} --class {kind}", seeds, seconds)
        for kind in ("balanced", "skewed")
        for count in rooms
    ]


GENERATED = {
    "makespan": beam_days("makespan", 2000, (2, 3, 5), 5, 60),
    "prize-40": beam_days("prize", 40, (2, 3), 10, 10),
    "prize-500": beam_days("prize", 500, (2, 3), 5, 60),
    "disrupted": [Class(f"{n}-tasks", "repair", f"--tasks {n}", 10 if n <= 30 else 5, 10) for n in range(10, 70, 10)],
    "multi-week": [Class("300-therapies", "plan", "--therapies 300", 5, 60)],
    "high-resolution": [Class(kind, "activities", f"--activities 100 --class {kind}", 10, 10) for kind in ("easy", "hard")],
    "machines": [
        Class("time-windows-100x2", "time_windows", f"--jobs 100 --machines 2 {FAMILIES}", 5, 10),
        Class("pre-admission-20", "pre_admission", "--patients 20 --slots 32 --multiplier 2", 5, 10),
        Class("start-costs-200x1", "start_costs", "--jobs 200 --machines 1", 5, 10),
        Class("start-costs-200x10", "start_costs", "--jobs 200 --machines 10", 5, 10),
        Class("parallel-wc-100x20", "parallel_machines", f"--jobs 100 --machines 20 {KINDS}", 5, 10),
        Class(
            "parallel-wu-100x10",
            "parallel_machines",
            f"--jobs 100 --machines 10 {KINDS} --cost late --tightness {{1|2|3|4|5}}",
            5,
            10,
        ),
        Class("shop-flow-10x5", "min_sum_job_shop", "--jobs 10 --machines 5 --kind flow", 5, 10),
        Class("shop-just-in-time-20x2", "min_sum_job_shop", "--jobs 20 --machines 2 --kind just-in-time", 5, 10),
        Class("shop-unit-10x10", "min_sum_job_shop", "--jobs 10 --machines 10 --kind unit", 5, 10),
        Class("precedences-30x5", "precedences", "--jobs 30 --machines 5", 5, 10),
    ],
    # Small enough for both solvers to reach the optimum, which tests each model against the other.
    "tiny": [
        Class("makespan", "makespan", "--jobs 7 --class {balanced|skewed}", 3, 2),
        Class("prize", "prize", "--jobs 15 --class {balanced|skewed}", 3, 2),
        Class("repair", "repair", "--tasks 7 --set {1|3|5|7}", 3, 2),
        Class("activities", "activities", "--activities 15", 3, 2),
        Class("plan", "plan", "--therapies 3", 3, 2),
        Class("tardiness", "weighted_tardiness", "--jobs 8", 3, 2),
        Class("time-windows", "time_windows", f"--jobs 10 --priorities 2 --pairs 2 {FAMILIES}", 3, 2),
        Class("pre-admission", "pre_admission", "--patients 6 --slots 12", 3, 2),
        Class("start-costs", "start_costs", "--jobs 6 --machines 2 --longest 6", 3, 2),
        Class("parallel-wc", "parallel_machines", f"--jobs 7 --machines 3 {KINDS}", 3, 2),
        Class("parallel-wu", "parallel_machines", f"--jobs 8 --machines 2 {KINDS} --cost late", 3, 2),
        Class("shop", "min_sum_job_shop", "--jobs 4 --machines 3 --kind {flow|just-in-time|unit}", 3, 2),
        Class("precedences", "precedences", "--jobs 7 --machines 2", 3, 2),
    ],
}


def in_turn(word: str, seed: int) -> str:
    choices = word.strip("{}").split("|")
    return choices[(seed - 1) % len(choices)]


def generated_cases(suite: str, seeds: list[int] | None) -> Iterator[Case]:
    for group in GENERATED[suite]:
        for seed in seeds or range(1, group.seeds + 1):
            flags = [*(in_turn(word, seed) for word in group.flags.split()), "--seed", str(seed)]
            yield Case(suite, group.name, seed, group.problem, flags, group.seconds)


def library_cases(suite: str, indices: list[int] | None, optima: Path) -> Iterator[Case]:
    """OR-Library's instances, from the file of the suite's name beside `optima`."""
    with open(optima, newline="", encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["instance"].startswith(f"{suite}_")]
    for row in rows:
        index = int(row["instance"].partition("_")[2])
        if not indices or index in indices:
            flags = ["--file", str(optima.with_name(f"{suite}.txt")), "--index", str(index)]
            yield Case(suite, suite, index, "weighted_tardiness", flags, LIBRARY[suite], int(row["upper"]))
