"""Prize collecting: time-indexed with `max_lp`, from a greedy schedule.

That proves 40 jobs at once. At 500 the table is too large, so it is solved for one window of time after another,
which earned 4% more than optional intervals with knapsack rows. There is then no bound.
"""

from collections import defaultdict

from ortools.sat.python import cp_model

from cp_sat.search import LIGHT_PRESOLVE, MAX_LP, Search
from cp_sat.time_indexed import Placement, TimeIndexed
from instances import Json

BEAM = -1
MOST_BOOLEANS = 5000
WINDOW = 50
WINDOW_SECONDS = 1


def placements_of(job: Json, room: int) -> list[Placement]:
    """A placement's cost is its prize."""
    length, on, off = job["before"] + job["beam"] + job["after"], job["before"], job["before"] + job["beam"]
    starts = sorted({start for opening, closing in job["windows"] for start in range(opening, closing - length + 1)})
    return [
        Placement(room, t, t + length, job["prize"], ((room, range(t, t + length)), (BEAM, range(t + on, t + off))))
        for t in starts
    ]


def greedy(jobs: list[list[Placement]], rooms: int) -> dict[int, Placement]:
    """Appends the job that earns the most for the time that it uses up of the beam and its room."""
    chosen: dict[int, Placement] = {}
    free_from: dict[int, int] = defaultdict(int)
    while True:
        ranked = []
        for job, placements in enumerate(jobs):
            fitting = (p for p in placements if all(times.start >= free_from[resource] for resource, times in p.uses))
            if job not in chosen and (p := next(fitting, None)):
                used = sum((times.stop - free_from[resource]) / (1 if resource == BEAM else rooms) for resource, times in p.uses)
                ranked.append((p.cost / used, job, p))
        if not ranked:
            return chosen
        _, job, placement = max(ranked)
        chosen[job] = placement
        free_from.update((resource, times.stop) for resource, times in placement.uses)


def state(jobs: dict[int, list[Placement]], chosen: dict[int, Placement]) -> TimeIndexed:
    table = TimeIndexed()
    for job, placements in jobs.items():
        table.add_task(placements, chosen[job][:2] if job in chosen else None, is_optional=True)
    table.limit_resources()
    table.model.maximize(table.cost())
    return table


def read(jobs: dict[int, list[Placement]], table: TimeIndexed, solver: cp_model.CpSolver) -> dict[int, Placement]:
    return {job: placement for job, choices in zip(jobs, table.tasks) for placement, taken in choices if solver.value(taken)}


def improve(jobs: list[list[Placement]], chosen: dict[int, Placement], window: range, search: Search) -> dict[int, Placement]:
    """Chooses again what lies wholly within the window."""
    kept = {job: p for job, p in chosen.items() if p.start < window.start or p.end > window.stop}
    taken = {cell for placement in kept.values() for cell in placement.cells()}
    free = {
        job: [p for p in placements if window.start <= p.start and p.end <= window.stop and taken.isdisjoint(p.cells())]
        for job, placements in enumerate(jobs)
        if job not in kept
    }
    table = state(free, chosen)
    solver = search.solve_part(table.model, MAX_LP + LIGHT_PRESOLVE, WINDOW_SECONDS)
    return kept | read(free, table, solver) if solver else chosen


def solve(instance: Json, search: Search) -> list[Json] | None:
    rooms = sorted({job["room"] for job in instance["jobs"]})
    jobs = [placements_of(job, rooms.index(job["room"])) for job in instance["jobs"]]
    chosen = greedy(jobs, len(rooms))
    if sum(map(len, jobs)) <= MOST_BOOLEANS:
        everything = dict(enumerate(jobs))
        table = state(everything, chosen)
        if solver := search.solve(table.model, MAX_LP):
            chosen = read(everything, table, solver)
    else:
        horizon, first = max(placements[-1].end for placements in jobs if placements), 0
        while search.left:
            chosen = improve(jobs, chosen, range(first - WINDOW // 3, first + 2 * WINDOW // 3), search)
            first = (first + 2 * WINDOW // 3) % horizon
    search.objective = sum(placement.cost for placement in chosen.values())
    return [{"task": instance["jobs"][job]["id"], "start": placement.start} for job, placement in chosen.items()]
