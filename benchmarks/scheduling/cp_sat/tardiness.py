"""Weighted tardiness: intervals, Emmons's precedences, and a dispatching rule as the hint.

A time-indexed model would have some 80,000 Booleans at 40 jobs, too many for two seconds. Up to 50 jobs, a Boolean
for the order of each pair gives the LP a useful bound at no loss in the schedule. Beyond that, neighbourhood search
on both workers finds better schedules than a complete search on one.
"""

import math
from itertools import combinations, permutations

from ortools.sat.python import cp_model

from cp_sat.search import DEFAULT, LIGHT_PRESOLVE, LNS_ONLY, Search
from instances import Json, Schedule

MOST_JOBS_IN_PAIRS = 50


def dispatch(jobs: list[Json], lookahead: float) -> tuple[int, list[int]]:
    """The cost and the starts under the rule of apparent tardiness cost."""
    scale = lookahead * sum(job["duration"] for job in jobs) / len(jobs)
    left, now, cost, starts = dict(enumerate(jobs)), 0, 0, [0] * len(jobs)
    while left:
        urgency = {
            j: math.log((job["weight"] or 1e-9) / job["duration"]) - max(0, job["due"] - job["duration"] - now) / scale
            for j, job in left.items()
        }
        chosen = max(urgency, key=urgency.__getitem__)
        job, starts[chosen] = left.pop(chosen), now
        now += job["duration"]
        cost += job["weight"] * max(0, now - job["due"])
    return cost, starts


def add_pairs(model: cp_model.CpModel, durations: list[int], starts: list[cp_model.IntVar], arcs: set[tuple[int, int]]) -> None:
    """Each start is the work that comes before it."""
    precedes: dict[tuple[int, int], cp_model.LinearExprT] = dict.fromkeys(arcs, 1)
    for i, j in combinations(range(len(starts)), 2):
        if (i, j) not in arcs and (j, i) not in arcs:
            in_order = model.new_bool_var("")
            precedes[i, j], precedes[j, i] = in_order, 1 - in_order
            model.add(starts[i] + durations[i] <= starts[j]).only_enforce_if(in_order)
            model.add(starts[j] + durations[j] <= starts[i]).only_enforce_if(~in_order)
    for j, start in enumerate(starts):
        model.add(start == sum(duration * precedes.get((i, j), 0) for i, duration in enumerate(durations)))


def solve(instance: Json, search: Search) -> Schedule | None:
    jobs, model = instance["jobs"], cp_model.CpModel()
    horizon = sum(job["duration"] for job in jobs)
    traits = [(job["duration"], -job["weight"], job["due"], j) for j, job in enumerate(jobs)]
    arcs = {(a[3], b[3]) for a, b in permutations(traits, 2) if a < b and a[1] <= b[1] and a[2] <= b[2]}
    _, hints = min(dispatch(jobs, lookahead) for lookahead in (0.1, 0.5, 1, 2, 3, 5, 8))

    starts, fines = [], []
    for j, job in enumerate(jobs):
        head = sum(other["duration"] for i, other in enumerate(jobs) if (i, j) in arcs)
        tail = sum(other["duration"] for i, other in enumerate(jobs) if (j, i) in arcs)
        start, late = model.new_int_var(head, horizon - tail - job["duration"], ""), model.new_int_var(0, horizon, "")
        model.add(late >= start + job["duration"] - job["due"])
        model.add_hint(start, hints[j])
        model.add_hint(late, max(0, hints[j] + job["duration"] - job["due"]))
        starts.append(start)
        fines.append(job["weight"] * late)
    for i, j in arcs:
        if not any((i, k) in arcs and (k, j) in arcs for k in range(len(jobs))):
            model.add(starts[i] + jobs[i]["duration"] <= starts[j])
    model.add_no_overlap(model.new_fixed_size_interval_var(start, job["duration"], "") for start, job in zip(starts, jobs))
    is_small = len(jobs) <= MOST_JOBS_IN_PAIRS
    if is_small:
        add_pairs(model, [job["duration"] for job in jobs], starts, arcs)
    model.minimize(sum(fines))
    solver = search.solve(model, DEFAULT + LIGHT_PRESOLVE if is_small else LNS_ONLY)
    return [(0, solver.value(start) if solver else hint) for start, hint in zip(starts, hints)]
