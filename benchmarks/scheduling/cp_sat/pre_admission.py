"""The pre-admission clinic: cumulatives of variable capacity, least counts, and identical patients in order.

With `no_lp` this proves the largest published size in under a second, so nothing else was tried.
"""

import math
from collections import defaultdict
from itertools import accumulate

from ortools.sat.python import cp_model

from cp_sat.search import NO_LP, Search
from instances import Json, Schedule

ROOMS = -1


def solve(instance: Json, search: Search) -> Schedule | None:
    slots, model = instance["slots"], cp_model.CpModel()
    starts, uses = [], defaultdict(list)
    last_arrival: dict[tuple[int, ...], cp_model.IntVar] = {}
    for patient in map(tuple, instance["patients"]):
        arrival, departure = model.new_int_var(0, slots, ""), model.new_int_var(0, slots, "")
        length = model.new_int_var(sum(patient), max(slots, sum(patient)), "")
        uses[ROOMS].append((model.new_interval_var(arrival, length, departure, ""), sum(patient)))
        tests = []
        for kind, duration in enumerate(patient):
            if duration:
                start = model.new_int_var(0, slots, "")
                tests.append(model.new_fixed_size_interval_var(start, duration, ""))
                uses[kind].append((tests[-1], duration))
                starts.append((kind, start))
        model.add_no_overlap(tests)
        model.add_min_equality(arrival, [test.start_expr() for test in tests])
        model.add_max_equality(departure, [test.end_expr() for test in tests])
        if patient in last_arrival:
            model.add(last_arrival[patient] <= arrival)
        last_arrival[patient] = arrival
    counts = []
    for tasks in uses.values():
        durations = sorted(duration for _, duration in tasks)
        fitting = max(1, sum(work <= slots for work in accumulate(durations)))
        least = max(math.ceil(sum(durations) / slots), math.ceil(len(tasks) / fitting))
        counts.append(model.new_int_var(min(least, len(tasks)), len(tasks), ""))
        model.add_cumulative([task for task, _ in tasks], [1] * len(tasks), counts[-1])
    model.minimize(sum(counts))
    solver = search.solve(model, NO_LP)
    return [(kind, solver.value(start)) for kind, start in starts] if solver else None
