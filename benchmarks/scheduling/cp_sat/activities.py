"""Activities with lags: intervals, with closed periods as holes in the starts' domains.

The horizon rules out a time-indexed model. With `no_lp` this proves 100 activities in under a second, so nothing
else was tried.
"""

from ortools.sat.python import cp_model

from cp_sat.resources import FOREVER, Hours, Task, add_tasks
from cp_sat.search import NO_LP, Search
from instances import Json


def solve(instance: Json, search: Search) -> list[Json] | None:
    activities, model = instance["activities"], cp_model.CpModel()
    hours = {resource["id"]: Hours.of(resource) for resource in instance["resources"]}
    tasks = [Task.of(a, hours, a.get("release", 0), a.get("deadline", FOREVER) - a["duration"]) for a in activities]
    starts = dict(zip((activity["id"] for activity in activities), add_tasks(model, tasks)))
    ends = {activity["id"]: starts[activity["id"]] + activity["duration"] for activity in activities}
    for lag in instance["lags"]:
        model.add_linear_constraint(starts[lag["to"]] - ends[lag["from"]], lag.get("min", 0), lag.get("max", FOREVER))
    makespan = model.new_int_var(0, max(activity.get("deadline", FOREVER) for activity in activities), "")
    for end in ends.values():
        model.add(makespan >= end)
    model.minimize(makespan)
    solver = search.solve(model, NO_LP)
    return [{"task": name, "start": solver.value(start)} for name, start in starts.items()] if solver else None
