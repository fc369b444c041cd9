"""Checks and scores schedules of the seven machine problems, whichever solver made them."""

from collections.abc import Callable
from itertools import pairwise

from instances import Json, Schedule, worths

# A machine, a start and an end.
Use = tuple[int, int, int]


class BrokenRule(Exception):
    """The schedule is not valid."""


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise BrokenRule(fault)


def uses_of(schedule: Schedule, durations: list[dict[int, int]]) -> list[Use]:
    """The uses of tasks that all take place, given their durations by machine."""
    require(len(schedule) == len(durations), "the number of tasks is wrong")
    uses = []
    for task, (at, by_machine) in enumerate(zip(schedule, durations)):
        if at is None or at[0] not in by_machine or at[1] < 0:
            raise BrokenRule(f"task {task} cannot be at {at}")
        uses.append((at[0], at[1], at[1] + by_machine[at[0]]))
    return uses


def exclusive(uses: list[Use]) -> list[Use]:
    for one, other in pairwise(sorted(uses)):
        require(one[0] != other[0] or one[2] <= other[1], f"{one} overlaps {other}")
    return uses


def eligible(job: Json) -> dict[int, int]:
    return {machine: duration for machine, duration in enumerate(job["durations"]) if duration is not None}


def weighted_tardiness(instance: Json, schedule: Schedule) -> int:
    uses = exclusive(uses_of(schedule, [{0: job["duration"]} for job in instance["jobs"]]))
    return sum(job["weight"] * max(0, end - job["due"]) for job, (_, _, end) in zip(instance["jobs"], uses))


def start_costs(instance: Json, schedule: Schedule) -> int:
    jobs = instance["jobs"]
    uses = exclusive(uses_of(schedule, [dict(enumerate(offer["duration"] for offer in offers)) for offers in jobs]))
    tables = [(offers[machine]["costs"], start) for offers, (machine, start, _) in zip(jobs, uses)]
    require(all(start < len(costs) for costs, start in tables), "a job starts too late")
    return sum(costs[start] for costs, start in tables)


def parallel_machines(instance: Json, schedule: Schedule) -> int:
    kept = [(job, at) for job, at in zip(instance["jobs"], schedule, strict=True) if at or job["due"] is None]
    uses = exclusive(uses_of([at for _, at in kept], [eligible(job) for job, _ in kept]))
    cost = sum(job["weight"] for job, at in zip(instance["jobs"], schedule) if at is None)
    for (job, _), (_, _, end) in zip(kept, uses):
        cost += job["weight"] * (end if job["due"] is None else end > job["due"])
    return cost


def precedences(instance: Json, schedule: Schedule) -> int:
    uses = exclusive(uses_of(schedule, [eligible(job) for job in instance["jobs"]]))
    for before, after in instance["arcs"]:
        require(uses[before][2] <= uses[after][1], f"job {after} does not wait for job {before}")
    return sum(job["weight"] * end for job, (_, _, end) in zip(instance["jobs"], uses))


def min_sum_job_shop(instance: Json, schedule: Schedule) -> int:
    operations = [(number, op) for number, job in enumerate(instance["jobs"]) for op in job]
    uses = exclusive(uses_of(schedule, [{op["machine"]: op["duration"]} for _, op in operations]))
    cost, ends = 0, [0] * len(instance["jobs"])
    for (job, op), (_, start, end) in zip(operations, uses):
        require(start >= ends[job], f"job {job} is out of order")
        ends[job] = end
        cost += max(op["earliness"] * (op["due"] - end), op["tardiness"] * (end - op["due"]))
    return cost


def pre_admission(instance: Json, schedule: Schedule) -> int:
    tests = [(p, kind, length) for p, patient in enumerate(instance["patients"]) for kind, length in enumerate(patient) if length]
    uses = uses_of(schedule, [{kind: length} for _, kind, length in tests])
    visits = exclusive([(patient, start, end) for (patient, _, _), (_, start, end) in zip(tests, uses)])
    require(all(end <= instance["slots"] for _, _, end in uses), "a test ends too late")
    room = -1
    for patient in range(len(instance["patients"])):
        times = [time for who, start, end in visits if who == patient for time in (start, end)]
        uses.append((room, min(times), max(times)))
    return sum(
        max(sum(used == resource and start <= slot < end for used, start, end in uses) for slot in range(instance["slots"]))
        for resource in {resource for resource, _, _ in uses}
    )


def time_windows(instance: Json, schedule: Schedule) -> int:
    served = []
    for number, (job, at) in enumerate(zip(instance["jobs"], schedule, strict=True)):
        if at:
            views = [v for v in job["views"] if v["machine"] == at[0] and any(a <= at[1] <= b for a, b in v["windows"])]
            require(bool(views), f"job {number} is not in view at {at}")
            served.append((*at, views[0]["duration"], views[0]["bearing"]))
    for (machine, start, duration, bearing), (next_machine, next_start, _, next_bearing) in pairwise(sorted(served)):
        ready = start + duration + instance["settling"] + abs(bearing - next_bearing)
        require(machine != next_machine or ready <= next_start, f"machine {machine} is not ready at {next_start}")
    for pair in instance["pairs"]:
        first, second = schedule[pair["first"]], schedule[pair["second"]]
        require(second[1] - first[1] == pair["offset"] if first and second else first == second, f"{pair} is broken")
    return sum(worth for worth, at in zip(worths(instance), schedule) if at)


SCORERS: dict[str, Callable[[Json, Schedule], int]] = {
    scorer.__name__: scorer
    for scorer in (weighted_tardiness, start_costs, parallel_machines, precedences, min_sum_job_shop, pre_admission, time_windows)
}
