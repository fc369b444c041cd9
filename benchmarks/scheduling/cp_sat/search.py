"""Runs CP-SAT, once or many times, within one time limit."""

import time
from dataclasses import dataclass

from ortools.sat.python import cp_model

from instances import Json

# With two workers, CP-SAT runs one complete search and gives the other to its neighbourhood searches.
DEFAULT = ""
NO_LP = 'subsolvers: "no_lp"'
MAX_LP = 'subsolvers: "max_lp"'
LNS_ONLY = "use_lns_only: true"
# Probing and symmetry detection would take most of a short limit on a time-indexed model.
LIGHT_PRESOLVE = " cp_model_probing_level: 0 symmetry_level: 0 max_presolve_iterations: 1"


@dataclass
class Search:
    limit: float
    threads: int
    stop_at: int | None
    parameters: str | None
    spent: float = 0
    first_seconds: float | None = None
    objective: int | None = None
    bound: int | None = None
    is_infeasible: bool = False

    @property
    def left(self) -> float:
        return max(0, self.limit - self.spent)

    def solve(
        self, model: cp_model.CpModel, parameters: str, *, is_exact: bool = True, share: float = 1
    ) -> cp_model.CpSolver | None:
        """Spends a share of the time that is left on the whole problem. An exact model keeps an optimal schedule."""
        self.complete_hint(model)
        solver, status = self.run(model, self.parameters or parameters, share * self.left, is_whole=True)
        self.is_infeasible = is_exact and status == cp_model.INFEASIBLE
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        self.objective = round(solver.objective_value)
        if is_exact:
            self.bound = round(solver.best_objective_bound)
        return solver

    def solve_part(self, model: cp_model.CpModel, parameters: str, seconds: float) -> cp_model.CpSolver | None:
        """One step of a decomposition, which starts from a greedy schedule."""
        self.first_seconds = 0
        self.complete_hint(model)
        solver, status = self.run(model, self.parameters or parameters, min(seconds, self.left), is_whole=False)
        return solver if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None

    def complete_hint(self, model: cp_model.CpModel) -> None:
        """CP-SAT takes a hint as its first solution only if every variable has one."""
        if not 0 < len(model.proto.solution_hint.vars) < len(model.proto.variables):
            return
        solver, status = self.run(
            model, "fix_variables_to_their_hinted_value: true num_workers: 1", self.left / 4, is_whole=False
        )
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            model.clear_hints()
            model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
            model.proto.solution_hint.values.extend(list(solver.response_proto.solution))

    def run(
        self, model: cp_model.CpModel, parameters: str, seconds: float, *, is_whole: bool
    ) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = self.threads, seconds
        if not solver.parameters.merge_text_format(parameters):
            raise ValueError(f"CP-SAT cannot read the parameters {parameters!r}")
        began = time.monotonic()
        status = solver.solve(model, Watcher(self) if is_whole else None)
        self.spent += time.monotonic() - began
        if status == cp_model.MODEL_INVALID:
            raise ValueError(solver.solution_info())
        return solver, status

    def summary(self, has_schedule: bool) -> Json:
        status = "infeasible" if self.is_infeasible else "unknown"
        if has_schedule:
            status = "optimal" if self.bound is not None and self.bound == self.objective else "feasible"
        figures = {"objective": self.objective, "bound": self.bound, "seconds": self.spent, "first_seconds": self.first_seconds}
        return {"status": status, **figures}


class Watcher(cp_model.CpSolverSolutionCallback):
    """Notes the first solution, and stops at one that is good enough."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self.search = search

    def on_solution_callback(self) -> None:
        if self.search.first_seconds is None:
            self.search.first_seconds = self.search.spent + self.wall_time
        if self.search.stop_at is not None and round(self.objective_value) <= self.search.stop_at:
            self.stop_search()
