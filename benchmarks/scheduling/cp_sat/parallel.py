"""Parallel machines.

Completion times: time-indexed, with equal machines pooled, and a horizon a little beyond the greedy schedule's.
GLOP solves the LP, and CP-SAT gets the placements of least reduced cost. That ends within 0.2% of the LP, whereas on
the whole table CP-SAT stays 2% (uniform) to 12% (unrelated) above it after a few seconds.

Late jobs: a machine runs its jobs by due date, so an assignment with a knapsack row for each job and machine is
exact. Identical machines make that symmetric, and did better as a flow through time.
"""

import math
from collections import Counter, defaultdict

from ortools.sat.python import cp_model

from cp_sat.search import LIGHT_PRESOLVE, MAX_LP, Search
from cp_sat.time_indexed import Placement, TimeIndexed, by_reduced_cost, solve_core
from instances import Json, Schedule

KEPT = 20
SHORT_HORIZON = 100
HORIZON_MARGIN = 1.2


class Pools:
    """Equal machines as one resource, under the number of the first."""

    def __init__(self, jobs: list[Json]) -> None:
        self.columns = list(zip(*(job["durations"] for job in jobs)))
        self.of = [self.columns.index(column) for column in self.columns]
        self.sizes = Counter(self.of)

    def spans(self, job: int, horizon: int) -> list[tuple[int, range]]:
        """Where and when a job can run. Without idle time, a start is a multiple of what divides all durations."""
        spans = []
        for pool in self.sizes:
            duration, tick = self.columns[pool][job], math.gcd(*self.columns[pool])
            spans += [(pool, range(start, start + duration, tick)) for start in range(0, horizon - duration + 1, tick)]
        return spans

    def spread(self, pooled: Schedule) -> Schedule:
        schedule, free_from = list(pooled), [0] * len(self.of)
        for start, pool, job in sorted((at[1], at[0], job) for job, at in enumerate(pooled) if at):
            machine = next(k for k, free in enumerate(free_from) if self.of[k] == pool and free <= start)
            schedule[job], free_from[machine] = (machine, start), start + self.columns[machine][job]
        return schedule


def solve(instance: Json, search: Search) -> Schedule | None:
    jobs, machines = instance["jobs"], range(instance["machines"])
    return (completion_times if jobs[0]["due"] is None else late_jobs)(jobs, machines, search)


def completion_times(jobs: list[Json], machines: range, search: Search) -> Schedule:
    pools, loads = Pools(jobs), [0] * len(machines)
    greedy: Schedule = [None] * len(jobs)
    for j in sorted(range(len(jobs)), key=lambda j: -jobs[j]["weight"] / min(jobs[j]["durations"])):
        end, k = min((loads[k] + jobs[j]["durations"][k], k) for k in machines)
        greedy[j], loads[k] = (pools.of[k], loads[k]), end

    longest = [max(job["durations"]) for job in jobs]
    safe = max(*loads, (sum(longest) + (len(machines) - 1) * max(longest)) // len(machines))
    horizon = safe if safe <= SHORT_HORIZON else min(safe, round(HORIZON_MARGIN * max(loads)))
    placements = [
        [Placement(k, times.start, times.stop, job["weight"] * times.stop, ((k, times),)) for k, times in pools.spans(j, horizon)]
        for j, job in enumerate(jobs)
    ]
    ranked = by_reduced_cost(placements, pools.sizes, search)
    return pools.spread(solve_core(ranked, greedy, KEPT, search, pools.sizes, is_complete=horizon == safe) or greedy)


def late_jobs_as_flow(jobs: list[Json], hints: Schedule, search: Search) -> Schedule:
    """Identical machines flow through time, each along the jobs that it runs back to back."""
    pools, table = Pools(jobs), TimeIndexed()
    outflows = defaultdict(list)
    for j, (job, hint) in enumerate(zip(jobs, hints)):
        placements = (Placement(0, times.start, times.stop, -job["weight"]) for _, times in pools.spans(j, job["due"]))
        table.add_task(placements, hint and (0, hint[1]), is_optional=True)
        for placement, chosen in table.tasks[-1]:
            outflows[placement.start].append(chosen)
            outflows[placement.end].append(-chosen)
    for time, outflow in outflows.items():
        table.model.add(sum(outflow) <= (0 if time else len(pools.of)))
    table.model.minimize(table.cost() + sum(job["weight"] for job in jobs))
    solver = search.solve(table.model, MAX_LP + LIGHT_PRESOLVE)
    return pools.spread(table.schedule(solver)) if solver else hints


def late_jobs(jobs: list[Json], machines: range, search: Search) -> Schedule:
    order = sorted(range(len(jobs)), key=lambda j: jobs[j]["due"])

    def on_time(k: int, chosen: set[int]) -> dict[int, int] | None:
        """The starts of these jobs on a machine, unless one is late."""
        starts, now = {}, 0
        for j in filter(chosen.__contains__, order):
            starts[j], now = now, now + jobs[j]["durations"][k]
            if now > jobs[j]["due"]:
                return None
        return starts

    def schedule(assigned: list[set[int]]) -> Schedule:
        placed = {j: (k, start) for k in machines for j, start in (on_time(k, assigned[k]) or {}).items()}
        return [placed.get(j) for j in range(len(jobs))]

    assigned: list[set[int]] = [set() for _ in machines]
    for j in sorted(order, key=lambda j: -jobs[j]["weight"] / min(jobs[j]["durations"])):
        fitting = [k for k in machines if on_time(k, assigned[k] | {j})]
        if fitting:
            assigned[min(fitting, key=jobs[j]["durations"].__getitem__)].add(j)

    if len(Pools(jobs).sizes) == 1:
        return late_jobs_as_flow(jobs, schedule(assigned), search)

    model = cp_model.CpModel()
    runs = [[model.new_bool_var("") for _ in machines] for _ in jobs]
    late = [model.new_bool_var("") for _ in jobs]
    for j in order:
        model.add_exactly_one([late[j], *runs[j]])
        model.add_hint(late[j], not any(j in chosen for chosen in assigned))
    for k in machines:
        for position, j in enumerate(order):
            model.add(sum(jobs[i]["durations"][k] * runs[i][k] for i in order[: position + 1]) <= jobs[j]["due"])
            model.add_hint(runs[j][k], j in assigned[k])
    model.minimize(sum(job["weight"] * is_late for job, is_late in zip(jobs, late)))
    solver = search.solve(model, MAX_LP)
    return schedule([{j for j in order if solver.value(runs[j][k])} for k in machines] if solver else assigned)
