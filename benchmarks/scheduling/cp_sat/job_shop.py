"""The min-sum job shop: intervals, from a greedy schedule.

A time-indexed model did far worse, even for unit durations. With earliness costs the default LP search beat `no_lp`,
`max_lp` and neighbourhood search alone. Without them the LP made no difference to the schedule.
"""

from collections import defaultdict

from ortools.sat.python import cp_model

from cp_sat.search import DEFAULT, NO_LP, Search
from instances import Json, Schedule


def greedy(jobs: list[list[Json]]) -> list[list[int]]:
    """The starts, when the operation that can end first goes next, but never early."""
    starts: list[list[int]] = [[] for _ in jobs]
    job_free, machine_free = [0] * len(jobs), defaultdict[int, int](int)
    while waiting := {j: job[len(starts[j])] for j, job in enumerate(jobs) if len(starts[j]) < len(job)}:
        end, _, j = min(
            (max(max(job_free[j], machine_free[op["machine"]]) + op["duration"], op["due"]), -len(starts[j]), j)
            for j, op in waiting.items()
        )
        starts[j].append(end - waiting[j]["duration"])
        job_free[j] = machine_free[waiting[j]["machine"]] = end
    return starts


def solve(instance: Json, search: Search) -> Schedule | None:
    jobs = instance["jobs"]
    operations, model = [op for job in jobs for op in job], cp_model.CpModel()
    horizon = max(op["due"] for op in operations) + sum(op["duration"] for op in operations)
    starts, costs, machines = [], [], defaultdict(list)
    for job, hinted in zip(jobs, greedy(jobs)):
        end = 0
        for op, hint in zip(job, hinted):
            start = model.new_int_var(0, horizon - op["duration"], "")
            model.add(start >= end)
            model.add_hint(start, hint)
            end = start + op["duration"]
            machines[op["machine"]].append(model.new_fixed_size_interval_var(start, op["duration"], ""))
            starts.append(start)
            for rate, excess in ((op["earliness"], op["due"] - end), (op["tardiness"], end - op["due"])):
                if rate:
                    charged = model.new_int_var(0, horizon, "")
                    model.add(charged >= excess)
                    costs.append(rate * charged)
    for tasks in machines.values():
        model.add_no_overlap(tasks)
    model.minimize(sum(costs))
    solver = search.solve(model, DEFAULT if any(op["earliness"] for op in operations) else NO_LP)
    return [(op["machine"], solver.value(start)) for op, start in zip(operations, starts)] if solver else None
