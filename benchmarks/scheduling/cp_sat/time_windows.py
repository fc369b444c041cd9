"""Time windows, priorities and setups: an optional interval for each window, from a greedy schedule.

Slewing obeys the triangle inequality, so only pairs whose windows come close need an order, and there is no circuit.
A no-overlap, padded by the settling time, adds the resource rules. The default search finds schedules as good as
`no_lp` or neighbourhood search alone, and a far better bound. All priorities must fit one 64-bit objective.
"""

from itertools import combinations
from typing import NamedTuple

from ortools.sat.python import cp_model

from cp_sat.search import DEFAULT, Search
from instances import Json, Schedule, worths


class Option(NamedTuple):
    """A job in one window of one machine. Its length includes the settling time."""

    job: int
    machine: int
    first: int
    last: int
    length: int
    bearing: int

    def lead(self, other: "Option") -> int:
        """The least time from this start to the other's."""
        return self.length + abs(self.bearing - other.bearing)


def greedy(options: list[Option], barred: set[int]) -> dict[int, int]:
    """The starts of the options taken, when the one that can end first always goes next."""
    starts: dict[int, int] = {}
    earliest = {number: option.first for number, option in enumerate(options) if option.job not in barred}
    while earliest:
        taken = min(earliest, key=lambda number: earliest[number] + options[number].length)
        starts[taken] = earliest[taken]
        for number, option in [(number, options[number]) for number in earliest]:
            if option.machine == options[taken].machine:
                earliest[number] = max(earliest[number], starts[taken] + options[taken].lead(option))
            if option.job == options[taken].job or earliest[number] > option.last:
                del earliest[number]
    return starts


def solve(instance: Json, search: Search) -> Schedule | None:
    jobs, model = instance["jobs"], cp_model.CpModel()
    options = [
        Option(number, view["machine"], first, last, view["duration"] + instance["settling"], view["bearing"])
        for number, job in enumerate(jobs)
        for view in job["views"]
        for first, last in view["windows"]
    ]
    starts = [model.new_int_var(option.first, option.last, "") for option in options]
    taken = [model.new_bool_var("") for _ in options]
    of_job = [[number for number, option in enumerate(options) if option.job == job] for job in range(len(jobs))]
    accepted = [model.new_bool_var("") for _ in jobs]
    for is_accepted, numbers in zip(accepted, of_job):
        model.add_exactly_one(~is_accepted, *(taken[number] for number in numbers))
    for machine in range(instance["machines"]):
        own = [number for number, option in enumerate(options) if option.machine == machine]
        model.add_no_overlap(model.new_optional_fixed_size_interval_var(starts[i], options[i].length, taken[i], "") for i in own)
        for i, j in combinations(own, 2):
            orders = [(a, b, options[a].lead(options[b])) for a, b in ((i, j), (j, i))]
            if any(options[a].last + lead <= options[b].first for a, b, lead in orders):
                continue
            possible = [(a, b, lead) for a, b, lead in orders if options[a].first + lead <= options[b].last]
            if not possible:
                model.add_at_most_one(taken[i], taken[j])
            in_order = model.new_bool_var("") if len(possible) == 2 else None
            for (a, b, lead), condition in zip(possible, [[]] if in_order is None else [[in_order], [~in_order]]):
                model.add(starts[a] + lead <= starts[b]).only_enforce_if([taken[i], taken[j], *condition])
    for pair in instance["pairs"]:
        firsts, seconds = of_job[pair["first"]], of_job[pair["second"]]
        model.add(accepted[pair["first"]] == accepted[pair["second"]])
        for i in firsts:
            for j in seconds:
                model.add(starts[j] == starts[i] + pair["offset"]).only_enforce_if([taken[i], taken[j]])
    model.maximize(sum(worth * is_accepted for worth, is_accepted in zip(worths(instance), accepted)))

    chosen = greedy(options, {pair[side] for pair in instance["pairs"] for side in ("first", "second")})
    for number, option in enumerate(options):
        model.add_hint(taken[number], number in chosen)
        model.add_hint(starts[number], chosen.get(number, option.first))
    if solver := search.solve(model, DEFAULT):
        chosen = {number: solver.value(start) for number, start in enumerate(starts) if solver.value(taken[number])}
    placed = {options[number].job: (options[number].machine, start) for number, start in chosen.items()}
    return [placed.get(job) for job in range(len(jobs))]
