"""Arbitrary start costs: time-indexed, over each job's cheapest placements, from a greedy schedule.

The whole table has half a million Booleans at 200 jobs, of which a good schedule uses only cheap ones. On one
machine 15 for each job did better than 8 or 40, and `max_lp` better than neighbourhood search alone.
"""

from cp_sat.search import Search
from cp_sat.time_indexed import Placement, solve_core
from instances import Json, Schedule

KEPT = 15


def greedy(jobs: list[list[Placement]]) -> Schedule | None:
    """The longest jobs first, each at its cheapest free place."""
    taken: set[tuple[int, int]] = set()
    chosen: Schedule = [None] * len(jobs)
    for job in sorted(range(len(jobs)), key=lambda job: -min((p.end - p.start for p in jobs[job]), default=0)):
        place = next((placement for placement in jobs[job] if taken.isdisjoint(placement.cells())), None)
        if place is None:
            return None
        taken.update(place.cells())
        chosen[job] = place[:2]
    return chosen


def solve(instance: Json, search: Search) -> Schedule | None:
    jobs = [
        [Placement(k, t, t + offer["duration"], cost) for k, offer in enumerate(offers) for t, cost in enumerate(offer["costs"])]
        for offers in instance["jobs"]
    ]
    for placements in jobs:
        placements.sort(key=lambda placement: placement.cost)
    return solve_core(jobs, greedy(jobs), KEPT, search)
