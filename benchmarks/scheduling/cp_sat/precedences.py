"""Unrelated machines with precedences: time-indexed with `max_lp`, from a greedy schedule.

Durations are short, so the table is small, given a horizon a little beyond the greedy schedule's. It did 5% better
than optional intervals with a redundant cumulative.
"""

from collections import defaultdict
from graphlib import TopologicalSorter

from cp_sat.search import LIGHT_PRESOLVE, MAX_LP, Search
from cp_sat.time_indexed import Placement, TimeIndexed
from instances import Json, Schedule

MOST_BOOLEANS = 5000
HORIZON_MARGIN = 1.2


def greedy(jobs: list[Json], durations: list[dict[int, int]], arcs: list[list[int]]) -> dict[int, tuple[int, int]]:
    """Always places the job that can end first, or of several the heaviest."""
    waits_for = {job: [before for before, after in arcs if after == job] for job in range(len(jobs))}
    graph, placed = TopologicalSorter(waits_for), {}
    ready: set[int] = set()
    ends: dict[int, int] = {}
    free_from: dict[int, int] = defaultdict(int)
    graph.prepare()
    while graph.is_active():
        ready.update(graph.get_ready())
        starts = {(j, k): max([free_from[k], *(ends[i] for i in waits_for[j])]) for j in ready for k in durations[j]}
        end, _, j, k = min((start + durations[j][k], -jobs[j]["weight"], j, k) for (j, k), start in starts.items())
        placed[j], ends[j], free_from[k] = (k, starts[j, k]), end, end
        ready.remove(j)
        graph.done(j)
    return placed


def solve(instance: Json, search: Search) -> Schedule | None:
    jobs, table = instance["jobs"], TimeIndexed()
    durations = [{k: duration for k, duration in enumerate(job["durations"]) if duration} for job in jobs]
    hints = greedy(jobs, durations, instance["arcs"])
    horizon = sum(max(by_machine.values()) for by_machine in durations)
    is_exact = horizon * sum(map(len, durations)) <= MOST_BOOLEANS
    if not is_exact:
        horizon = round(HORIZON_MARGIN * max(start + durations[j][k] for j, (k, start) in hints.items()))
    for j, job in enumerate(jobs):
        spans = [(k, start, start + duration) for k, duration in durations[j].items() for start in range(horizon - duration + 1)]
        table.add_task((Placement(k, start, end, job["weight"] * end) for k, start, end in spans), hints[j])
    for before, after in instance["arcs"]:
        table.add_precedence(before, after)
    table.limit_resources()
    table.model.minimize(table.cost())
    solver = search.solve(table.model, MAX_LP + LIGHT_PRESOLVE, is_exact=is_exact)
    return table.schedule(solver) if solver else [hints[j] for j in range(len(jobs))]
