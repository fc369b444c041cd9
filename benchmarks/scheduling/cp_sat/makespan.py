"""A beam day's makespan: intervals with `no_lp`, from a greedy order.

At 2,000 jobs CP-SAT's own neighbourhood search did not improve on the hint in a short run. So long days are swept by
windows of consecutive jobs, each solved between the exact heads and tails of the others. Windows of 12 did better
than 7, and they widen after a sweep without gain. The bound is then the simple one.
"""

import itertools
import math
from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python import cp_model

from cp_sat.search import NO_LP, Search
from instances import Json, simple_makespan_bound

BEAM = ""
LARGEST_WHOLE = 100
WINDOW, WIDEST = 12, 24
OVERLAP = 3
WINDOW_SECONDS = 0.1

# By resource, the time from which it is free.
Front = dict[str, int]


class Job(NamedTuple):
    id: str
    room: str
    before: int
    beam: int
    after: int

    @property
    def length(self) -> int:
        return self.before + self.beam + self.after

    def append_to(self, front: Front) -> int:
        """Moves the front behind this job, and returns its start."""
        start = max(front[self.room], front[BEAM] - self.before)
        front[self.room], front[BEAM] = start + self.length, start + self.before + self.beam
        return start


def decode(order: list[Job]) -> tuple[list[int], Front]:
    front: Front = defaultdict(int)
    return [job.append_to(front) for job in order], front


def greedy(jobs: list[Job], choices: int, patience: float) -> list[Job]:
    """Appends the job, among the next few of each room, that wastes the least time of the busiest resources."""
    queues = {room: [job for job in jobs if job.room == room] for room in sorted({job.room for job in jobs})}
    left = {room: sum(job.length for job in queue) for room, queue in queues.items()} | {BEAM: sum(job.beam for job in jobs)}
    front, lead = dict.fromkeys(left, 0), max(job.before for job in jobs)
    order: list[Job] = []
    while len(order) < len(jobs):
        finish = max(front[resource] + work for resource, work in left.items())
        scale = patience * (finish - front[BEAM]) + 1
        prices = {resource: math.exp((front[resource] + work - finish) / scale) for resource, work in left.items()}
        ranked = []
        for room, queue in queues.items():
            for job in queue[:choices]:
                on = max(front[BEAM], front[room] + job.before)
                waste = prices[BEAM] * (on - front[BEAM]) + prices[room] * (on - job.before - front[room])
                waste += sum(prices[other] * max(0, on + job.beam - lead - front[other]) for other in queues if other != room)
                ranked.append((waste, -left[room], job))
        job = min(ranked)[2]
        job.append_to(front)
        queues[job.room].remove(job)
        left[job.room] -= job.length
        left[BEAM] -= job.beam
        order.append(job)
    return order


def join(heads: Front, tails: Front) -> int:
    return max(heads[resource] + tails[resource] for resource in heads.keys() | tails.keys())


def tails_of(order: list[Job]) -> list[Front]:
    """For each position, the time that the jobs from there on need of each resource."""
    tails: list[Front] = [defaultdict(int)]
    for job in reversed(order):
        tails.append(tails[-1].copy())
        job._replace(before=job.after, after=job.before).append_to(tails[-1])
    return tails[::-1]


def state(jobs: list[Job], heads: Front, tails: Front, bound: int) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """The jobs in any order, between the heads and the tails of the others."""
    model, front = cp_model.CpModel(), heads.copy()
    hints = [job.append_to(front) for job in jobs]
    horizon = join(front, tails)
    makespan = model.new_int_var(bound, horizon, "")
    model.add_hint(makespan, horizon)
    starts, uses = [], defaultdict(list)
    for job, hint in zip(jobs, hints):
        start = model.new_int_var(max(heads[job.room], heads[BEAM] - job.before), horizon - job.length, "")
        model.add(makespan >= start + job.length + max(tails[job.room], tails[BEAM] - job.after))
        model.add_hint(start, hint)
        uses[job.room].append(model.new_fixed_size_interval_var(start, job.length, ""))
        uses[BEAM].append(model.new_fixed_size_interval_var(start + job.before, job.beam, ""))
        starts.append(start)
    for resource in sorted(front):
        model.add_no_overlap(uses[resource])
        model.add(makespan >= heads[resource] + sum(use.size_expr() for use in uses[resource]) + tails[resource])
    model.minimize(makespan)
    return model, starts


def reorder(jobs: list[Job], starts: list[cp_model.IntVar], solver: cp_model.CpSolver | None) -> list[Job]:
    return [job for _, job in sorted((solver.value(s) + job.before, job) for s, job in zip(starts, jobs))] if solver else jobs


def length(order: list[Job]) -> int:
    return max(decode(order)[1].values())


def sweep(order: list[Job], width: int, offset: int, bound: int, search: Search) -> None:
    """Improves `order` window by window. The first is shorter by `offset`, so that sweeps differ."""
    heads: Front = defaultdict(int)
    tails, step = tails_of(order), width - OVERLAP
    for first in range(-offset, len(order) - 1, step):
        window = slice(max(first, 0), min(first + width, len(order)))
        if not search.left:
            return
        model, starts = state(order[window], heads, tails[window.stop], bound)
        solver = search.solve_part(model, NO_LP, WINDOW_SECONDS)
        order[window] = reorder(order[window], starts, solver)
        if solver and solver.objective_value <= bound:
            return
        for job in order[window.start : first + step]:
            job.append_to(heads)


def solve(instance: Json, search: Search) -> list[Json] | None:
    jobs = [Job(*(job[field] for field in Job._fields)) for job in instance["jobs"]]
    order = min((greedy(jobs, choices, patience) for choices in (10, 50) for patience in (0.02, 0.2)), key=length)
    search.bound = bound = simple_makespan_bound(instance)
    if len(jobs) <= LARGEST_WHOLE:
        model, starts = state(order, defaultdict(int), defaultdict(int), bound)
        order = reorder(order, starts, search.solve(model, NO_LP))
    else:
        width, offsets = WINDOW, itertools.cycle(range(WINDOW - OVERLAP))
        while search.left and (before := length(order)) > bound:
            sweep(order, width, next(offsets), bound, search)
            if length(order) == before:
                width = min(width + 2, WIDEST)
    search.objective = length(order)
    return [{"task": job.id, "start": start} for job, start in zip(order, decode(order)[0])]
