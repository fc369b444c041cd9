"""A disrupted day: intervals first, and then the same model with time-indexed Booleans for the beam and the rooms.

Intervals with `no_lp` prove small days at once, but at 30 tasks they stall with a bound near a tenth of the objective,
with or without an LP. The redundant Booleans and `max_lp` give better schedules and bounds there.
"""

from ortools.sat.python import cp_model

from cp_sat.resources import FOREVER, Hours, Task, add_last_uses, add_tasks
from cp_sat.search import LIGHT_PRESOLVE, MAX_LP, NO_LP, Search
from cp_sat.time_indexed import Placement, TimeIndexed
from instances import Json

OVERTIME, LATENESS = 1000, 100
SHARE_FOR_INTERVALS = 0.25
# How long after its planned and its present start a task still has Booleans.
REACH = 120


def dispatch(tasks: list[Task], planned: list[int], loyalty: float) -> dict[int, int]:
    """Starts, when the task that can begin first goes next, with some regard for the plan. Empty if one cannot."""
    starts: dict[int, int] = {}
    free_from: dict[str, int] = {}
    while waiting := {number: task.earliest(free_from) for number, task in enumerate(tasks) if number not in starts}:
        ranks = [(start + loyalty * planned[number], number, start) for number, start in waiting.items() if start is not None]
        if len(ranks) < len(waiting):
            return {}
        _, number, start = min(ranks)
        starts[number] = start
        free_from |= tasks[number].ends(start)
    return starts


def add_slots(
    table: TimeIndexed, task: Task, shared: list[str], limit: int, start: cp_model.IntVar, delay: cp_model.IntVar, planned: int
) -> None:
    """A Boolean for each start up to the limit. A task that takes none starts later, so no schedule is lost."""
    times = [time for first, last in task.windows for time in range(first, min(last, limit) + 1)]
    uses = [(shared.index(resource), begin, end) for resource, begin, end in task.uses if resource in shared]
    placements = (Placement(0, t, t, 0, tuple((k, range(t + begin, t + end)) for k, begin, end in uses)) for t in times)
    slots = table.add_choices(placements)
    is_later = table.model.new_bool_var("")
    table.model.add_exactly_one(is_later, *slots)
    chosen = cp_model.LinearExpr.weighted_sum(slots, times)
    table.model.add(start >= chosen + (limit + 1) * is_later)
    table.model.add(start <= chosen + task.windows[-1][1] * is_later)
    delays = [max(0, time - planned) for time in (*times, limit + 1)]
    table.model.add(delay >= cp_model.LinearExpr.weighted_sum([*slots, is_later], delays))


def solve(instance: Json, search: Search) -> list[Json] | None:
    hours = {resource["id"]: Hours.of(resource) for resource in instance["resources"]}
    idle_weights = {resource["id"]: resource.get("idle_weight", 0) for resource in instance["resources"]}
    tasks = [Task.of(task, hours, task.get("earliest", 0), task.get("latest", FOREVER)) for task in instance["tasks"]]
    planned = [task["planned"] for task in instance["tasks"]]

    def rough_cost(starts: dict[int, int]) -> int:
        lasts = {resource: end for number, start in starts.items() for resource, end in tasks[number].ends(start).items()}
        overtime = sum(max(0, last - hours[resource].regular_end) for resource, last in lasts.items())
        return OVERTIME * overtime + LATENESS * sum(max(0, start - planned[number]) for number, start in starts.items())

    best = min(
        filter(None, (dispatch(tasks, planned, loyalty) for loyalty in (0.01, 0.1, 0.3, 1, 100))), key=rough_cost, default={}
    )
    table = TimeIndexed()
    model = table.model
    starts = add_tasks(model, tasks)
    delays = [
        model.new_int_var(0, max([0, *(last - plan for _, last in task.windows)]), "") for task, plan in zip(tasks, planned)
    ]
    for start, delay, plan in zip(starts, delays, planned):
        model.add(delay >= start - plan)
    costs = [LATENESS * delay for delay in delays]
    floors = {resource: own.regular_end for resource, own in hours.items() if own.regular_end < own.closing}
    costs += [OVERTIME * (last - floors[resource]) for resource, last in add_last_uses(model, tasks, starts, floors).items()]
    # The least last use is that of a resource that never stands idle.
    floors = {
        resource: hours[resource].opening
        + sum(end - begin for task in tasks for used, begin, end in task.uses if used == resource)
        for resource, weight in idle_weights.items()
        if weight
    }
    lasts = add_last_uses(model, tasks, starts, floors)
    costs += [idle_weights[resource] * (last - floors[resource]) for resource, last in lasts.items()]
    model.minimize(sum(costs))

    def improve(parameters: str, share: float) -> dict[int, int]:
        model.clear_hints()
        for number, start in best.items():
            model.add_hint(starts[number], start)
        solver = search.solve(model, parameters, share=share)
        return dict(enumerate(map(solver.value, starts))) if solver else best

    best = improve(NO_LP, SHARE_FOR_INTERVALS)
    if best and search.bound != search.objective:
        shared = [resource["id"] for resource in instance["resources"] if resource.get("role") in ("beam", "room")]
        for number, task in enumerate(tasks):
            limit = max(planned[number], best[number]) + REACH
            add_slots(table, task, shared, limit, starts[number], delays[number], planned[number])
        table.limit_resources()
        best = improve(MAX_LP + LIGHT_PRESOLVE, 1)
    elif not best:
        best = improve(NO_LP, 1)
    return [{"task": instance["tasks"][number]["id"], "start": start} for number, start in best.items()] or None
