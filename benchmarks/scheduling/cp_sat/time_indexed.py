"""The time-indexed formulation: a Boolean for each way to place a task, and a row for each resource and time."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from time import monotonic
from typing import NamedTuple

from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model

from cp_sat.search import LIGHT_PRESOLVE, MAX_LP, Search
from instances import Schedule


class Placement(NamedTuple):
    machine: int
    start: int
    end: int
    cost: int
    # Resources with the times at which they are taken. By default, the machine from the start to the end.
    uses: tuple[tuple[int, range], ...] = ()

    def cells(self) -> list[tuple[int, int]]:
        return [
            (resource, time) for resource, times in self.uses or [(self.machine, range(self.start, self.end))] for time in times
        ]


class TimeIndexed:
    def __init__(self) -> None:
        self.model = cp_model.CpModel()
        self.tasks: list[list[tuple[Placement, cp_model.IntVar]]] = []

    def add_choices(self, placements: Iterable[Placement]) -> list[cp_model.IntVar]:
        self.tasks.append([(placement, self.model.new_bool_var("")) for placement in placements])
        return [chosen for _, chosen in self.tasks[-1]]

    def add_task(self, placements: Iterable[Placement], hint: tuple[int, int] | None, *, is_optional: bool = False) -> None:
        (self.model.add_at_most_one if is_optional else self.model.add_exactly_one)(self.add_choices(placements))
        if hint or is_optional:
            for placement, chosen in self.tasks[-1]:
                self.model.add_hint(chosen, placement[:2] == hint)

    def add_precedence(self, before: int, after: int) -> None:
        """At no time has one task started while the other has yet to end. This is far tighter than one inequality."""
        for time in {placement.start for placement, _ in self.tasks[after]}:
            if unfinished := [chosen for placement, chosen in self.tasks[before] if placement.end > time]:
                self.model.add_at_most_one(
                    unfinished + [chosen for placement, chosen in self.tasks[after] if placement.start <= time]
                )

    def limit_resources(self, capacities: Mapping[int, int] | None = None) -> None:
        rows = defaultdict(list)
        for choices in self.tasks:
            for placement, chosen in choices:
                for cell in placement.cells():
                    rows[cell].append(chosen)
        for (resource, _), row in rows.items():
            if capacities and capacities[resource] > 1:
                self.model.add(cp_model.LinearExpr.sum(row) <= capacities[resource])
            else:
                self.model.add_at_most_one(row)

    def cost(self) -> cp_model.LinearExpr:
        choices = [choice for choices in self.tasks for choice in choices]
        return cp_model.LinearExpr.weighted_sum([chosen for _, chosen in choices], [placement.cost for placement, _ in choices])

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        return [next((placement[:2] for placement, chosen in choices if solver.value(chosen)), None) for choices in self.tasks]


def by_reduced_cost(tasks: list[list[Placement]], capacities: Mapping[int, int], search: Search) -> list[list[Placement]]:
    """Each task's placements, from those that the linear relaxation likes best. GLOP's time counts towards the limit."""
    program, rows = pywraplp.Solver.CreateSolver("GLOP"), {}
    columns = [{placement: program.NumVar(0, program.infinity(), "") for placement in placements} for placements in tasks]
    objective = program.Objective()
    for shares in columns:
        once = program.Constraint(1, 1)
        for placement, share in shares.items():
            once.SetCoefficient(share, 1)
            objective.SetCoefficient(share, placement.cost)
            for cell in placement.cells():
                if cell not in rows:
                    rows[cell] = program.Constraint(-program.infinity(), capacities[cell[0]])
                rows[cell].SetCoefficient(share, 1)
    program.SetTimeLimit(round(1000 * search.left / 2) + 1)
    began = monotonic()
    is_solved = program.Solve() == pywraplp.Solver.OPTIMAL
    search.spent += monotonic() - began
    if not is_solved:
        return tasks
    return [
        [placement for _, placement in sorted((share.reduced_cost() - share.solution_value(), p) for p, share in shares.items())]
        for shares in columns
    ]


def solve_core(
    ranked: list[list[Placement]],
    start: Schedule | None,
    kept: int,
    search: Search,
    capacities: Mapping[int, int] | None = None,
    *,
    is_complete: bool = True,
) -> Schedule | None:
    """Minimises over the `kept` most promising placements of each task, and over twice as many whenever that is solved.

    `is_complete` says that the ranked placements are known to hold an optimal schedule.
    """
    best = start
    while search.left:
        table, is_last = TimeIndexed(), all(len(placements) <= kept for placements in ranked)
        for placements, hint in zip(ranked, best or [None] * len(ranked)):
            table.add_task((p for rank, p in enumerate(placements) if rank < kept or p[:2] == hint), hint)
        table.limit_resources(capacities)
        table.model.minimize(table.cost())
        if solver := search.solve(table.model, MAX_LP + LIGHT_PRESOLVE, is_exact=is_last and is_complete):
            best = table.schedule(solver)
        if is_last:
            break
        kept *= 2
    return best
