"""Solve random mid-sized models with Fractio and with CP-SAT, and compare what they claim.

    pip install ortools
    python benchmarks/cross_check.py target/release/fractio --count 2000

Each model is stated twice: as a model file, and in CP-SAT's own terms. Statuses and optima must agree.
Where a solver runs out of time, its solution and its bound must still fit the other's. CP-SAT's solution
must also pass `fractio check`. The files of any disagreement are kept.
"""

import argparse
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

HORIZON = 80
LARGE = 10_000


@dataclass
class Term:
    """An integer, as the model file writes it and as CP-SAT holds it."""

    text: str
    expr: Any


@dataclass
class Task:
    name: str
    start: Term
    size: Term
    end: Term
    presence: Term
    is_optional: bool
    # Present and not empty: only then does the task take part in a resource.
    occupies: Any
    interval: Any


@dataclass
class Answer:
    status: str
    objectives: list[int]
    bound: int | None


class Twins:
    """One random model, as the tables of a model file and as a CP-SAT model."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.sat: Any = cp_model.CpModel()
        self.file: dict[str, Any] = {"format": 1, "kind": "model", "variables": [], "constraints": []}
        self.values: dict[str, Any] = {}
        self.costs: list[Term] = []
        self.goals: list[tuple[int, Any]] = []
        self.tasks = [self.draw_task() for _ in range(self.random.randint(8, 14))]
        features = [self.lags, self.calendar, self.alternative, self.span, self.condition, self.modes]
        features += [self.rooms, self.fine, self.path, self.setups, self.disjunctive, self.cumulative]
        self.precedences()
        for feature in [self.disjunctive, self.cumulative, *self.random.choices(features, k=6)]:
            feature()
        self.objectives()
        hinted = self.some(0, 8)
        self.file["hints"] = {task.start.text: self.random.randint(0, HORIZON // 2) for task in hinted}

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def some(self, least: int, most: int) -> list[Task]:
        return self.random.sample(self.tasks, self.random.randint(least, most))

    def declare(self, kind: str, **keys: Any) -> str:
        name = f"{kind}{len(self.file['variables'])}"
        self.file["variables"].append({"name": name, "type": kind, **keys})
        return name

    def post(self, kind: str, **keys: Any) -> None:
        self.file["constraints"].append({"type": kind, **keys})

    def value(self, name: str, least: int = -LARGE, most: int = LARGE) -> Term:
        self.values[name] = self.sat.new_int_var(least, most, name)
        return Term(name, self.values[name])

    def integer(self, least: int, most: int) -> Term:
        return self.value(self.declare("int", range=[least, most]), least, most)

    def amount(self, most: int) -> Term:
        """A size or a demand, which is sometimes zero and sometimes a variable that is rewarded."""
        least = 0 if self.chance(0.08) else self.random.randint(1, most)
        if self.chance(0.85):
            return Term(str(least), least)
        amount = self.integer(least, least + 2)
        self.costs.append(Term(f"-{amount.text}", -amount.expr))
        return amount

    def reified(self, holds: Any, fails: Any) -> Any:
        literal = self.sat.new_bool_var("")
        self.sat.add(holds).only_enforce_if(literal)
        self.sat.add(fails).only_enforce_if(~literal)
        return literal

    def task(self, size: Term, is_optional: bool, earliest: int = 0) -> Task:
        name = self.declare("interval", window=[earliest, HORIZON], size=size.text, optional=is_optional)
        start, end = (self.value(f"{name}.{part}", earliest, HORIZON) for part in ("start", "end"))
        presence = self.value(f"{name}.presence", int(not is_optional), 1)
        self.values[f"{name}.size"] = size.expr
        self.sat.add(start.expr + size.expr == end.expr).only_enforce_if(presence.expr)
        has_size = self.reified(size.expr >= 1, size.expr <= 0)
        occupies = self.reified(presence.expr + has_size == 2, presence.expr + has_size <= 1)
        interval = self.sat.new_optional_interval_var(start.expr, size.expr, end.expr, occupies, name)
        return Task(name, start, size, end, presence, is_optional, occupies, interval)

    def draw_task(self) -> Task:
        task = self.task(self.amount(9), self.chance(0.2), self.random.choice([0, 0, 3, 10]))
        if task.is_optional:
            prize = self.random.randint(1, 9)
            self.costs.append(Term(f"-{prize} * {task.presence.text}", -prize * task.presence.expr))
        return task

    def end_or_zero(self, task: Task) -> Term:
        if not task.is_optional:
            return task.end
        end = self.value(self.declare("time_or", time=task.end.text, absent=0), 0, HORIZON)
        self.sat.add(end.expr == task.end.expr).only_enforce_if(task.presence.expr)
        self.sat.add(end.expr == 0).only_enforce_if(~task.presence.expr)
        return end

    def require(self, comparison: Any, *tasks: Task, only_if: Any = True) -> None:
        self.sat.add(comparison).only_enforce_if([only_if, *(task.presence.expr for task in tasks)])

    def precedences(self) -> None:
        for before, after in itertools.combinations(self.tasks, 2):
            if self.chance(0.12):
                self.post("precedence", before=before.name, after=after.name)
                self.require(before.end.expr <= after.start.expr, before, after)

    def lags(self) -> None:
        first, second = self.some(2, 2)
        least = self.random.randint(-12, 4)
        most = least + self.random.randint(0, 15)
        self.post("lag", **{"from": first.end.text, "to": second.start.text, "min": least, "max": most})
        self.require(second.start.expr - first.end.expr >= least, first, second)
        self.require(second.start.expr - first.end.expr <= most, first, second)

    def calendar(self) -> None:
        step, length = self.random.randint(10, 18), self.random.randint(1, 4)
        periods = [[start, start + length] for start in range(self.random.randrange(step), HORIZON, step)]
        windowed, *tasks = self.some(2, 5)
        self.post("within", value=windowed.start.text, ranges=periods)
        starts = cp_model.Domain.from_intervals(periods)
        rule = self.sat.add_linear_expression_in_domain(windowed.start.expr, starts)
        rule.only_enforce_if(windowed.presence.expr)
        self.post("forbid", tasks=[task.name for task in tasks], periods=periods)
        breaks = [self.sat.new_fixed_size_interval_var(start, length, "") for start, _ in periods]
        for task in tasks:
            self.sat.add_no_overlap([task.interval, *breaks])

    def alternative(self) -> None:
        whole = self.task(self.integer(0, 12), self.chance(0.2))
        options = [self.task(self.amount(9), True) for _ in range(self.random.randint(2, 3))]
        self.post("alternative", task=whole.name, options=[option.name for option in options])
        self.sat.add(sum(option.presence.expr for option in options) == whole.presence.expr)
        for option in options:
            self.require(option.start.expr == whole.start.expr, option)
            self.require(option.end.expr == whole.end.expr, option)
        self.tasks += options

    def span(self) -> None:
        parts = self.some(1, 4)
        whole = self.task(self.integer(0, self.random.randint(15, HORIZON)), self.chance(0.5))
        self.post("span", task=whole.name, parts=[part.name for part in parts])
        self.sat.add_max_equality(whole.presence.expr, [part.presence.expr for part in parts])
        for side, sign in (("start", -1), ("end", 1)):
            gaps = [sign * (getattr(whole, side).expr - getattr(part, side).expr) for part in parts]
            reached = [self.sat.new_bool_var("") for _ in parts]
            self.sat.add_bool_or([~whole.presence.expr, *reached])
            for part, gap, is_reached in zip(parts, gaps, reached, strict=True):
                self.require(gap >= 0, part)
                self.sat.add(gap == 0).only_enforce_if(is_reached)
                self.sat.add_implication(is_reached, part.presence.expr)
        self.costs.append(whole.size)

    def condition(self) -> None:
        first, second, third = self.some(3, 3)
        limit, excused = self.random.randint(5, 50), self.integer(0, 1)
        holds = f"{first.end.text} + {second.start.text} <= {limit}"
        self.post("linear", holds=holds, only_if=[f"!{excused.text}"])
        self.require(first.end.expr + second.start.expr <= limit, first, second, only_if=~excused.expr)
        self.post("linear", holds=f"{first.start.text} != {third.start.text}")
        self.require(first.start.expr != third.start.expr, first, third)
        self.post("clause", any=[f"!{excused.text}", f"!{third.presence.text}", f"{second.size.text} > 4"])
        self.require(second.size.expr > 4, third, only_if=excused.expr)
        self.costs.append(Term(f"4 * {excused.text}", 4 * excused.expr))

    def modes(self) -> None:
        size, price = self.integer(0, 12), self.integer(0, 12)
        rows = [[self.random.randint(0, 12), self.random.randint(0, 14)] for _ in range(4)]
        self.post("table", values=[size.text, price.text], rows=rows)
        self.sat.add_allowed_assignments([size.expr, price.expr], rows)
        self.tasks.append(self.task(size, False))
        self.costs.append(price)

    def rooms(self) -> None:
        rooms = [self.integer(0, 3) for _ in range(self.random.randint(3, 4))]
        if self.chance(0.5):
            self.post("all_different", values=[room.text for room in rooms])
            self.sat.add_all_different([room.expr for room in rooms])
        else:
            self.pack(rooms, [self.amount(6) for _ in range(4)])
        for room in rooms:
            array = [task.size for task in self.some(4, 4)]
            rent = self.value(self.declare("element", index=room.text, array=[size.text for size in array]))
            self.sat.add_element(room.expr, [size.expr for size in array], rent.expr)
            self.costs.append(rent)

    def pack(self, bins: list[Term], limits: list[Term]) -> None:
        sizes = [self.random.randint(0, 3) for _ in bins]
        self.post("bin_packing", bins=[b.text for b in bins], sizes=sizes, limits=[x.text for x in limits])
        for number, limit in enumerate(limits):
            inside = [self.reified(b.expr == number, b.expr != number) for b in bins]
            self.sat.add(cp_model.LinearExpr.weighted_sum(inside, sizes) <= limit.expr)

    def fine(self) -> None:
        end = self.end_or_zero(self.random.choice(self.tasks))
        starts = sorted(self.random.sample(range(1, 40), 2))
        pieces = [[start, self.random.randint(0, 12), self.random.randint(-1, 2)] for start in [0, *starts]]
        fine = self.value(self.declare("piecewise", of=end.text, pieces=pieces))
        piece_at = [max(piece for piece in pieces if piece[0] <= time) for time in range(HORIZON + 1)]
        table = [value + slope * (time - start) for time, (start, value, slope) in enumerate(piece_at)]
        self.sat.add_element(end.expr, table, fine.expr)
        self.costs.append(fine)

    def path(self) -> None:
        """Two routes of three steps, over five periods of two options, that compete for the nodes."""
        moves = [[0, self.random.randint(0, 4)], [self.random.randint(0, 4), 0]]
        key = f"moves{len(self.file['variables'])}"
        self.file.setdefault("transitions", {})[key] = moves
        nodes = []
        for _ in range(2):
            visits = [self.random.randint(0, 3) for _ in range(2)]
            timings = {(first, first + 1, first + 2): self.random.randint(0, 6) for first in range(3)}
            listed = [{"cost": cost, "periods": periods} for periods, cost in timings.items()]
            name = self.declare("path", transitions=key, steps=[{"count": 3, "costs": visits}], timings=listed)
            parts = ("nodes[0]", "nodes[1]", "nodes[2]", "start", "end", "cost")
            values = [self.value(f"{name}.{part}", 0, 40) for part in parts]
            rows = []
            for (periods, cost), (a, b, c) in itertools.product(timings.items(), itertools.product((0, 1), repeat=3)):
                total = cost + visits[a] + visits[b] + visits[c] + moves[a][b] + moves[b][c]
                rows.append([2 * periods[0] + a, 2 * periods[1] + b, 2 * periods[2] + c, periods[0], periods[2], total])
            self.sat.add_allowed_assignments([value.expr for value in values], rows)
            nodes += values[:3]
            self.costs.append(values[-1])
        self.pack(nodes, [Term("3", 3)] * 10)

    def disjunctive(self) -> None:
        tasks = self.some(3, 6)
        self.post("disjunctive", tasks=[task.name for task in tasks])
        self.sat.add_no_overlap([task.interval for task in tasks])

    def setups(self) -> None:
        tasks, longest = self.some(3, 5), self.random.choice([2, 9])
        setups = [[self.random.randint(0, longest) for _ in tasks] for _ in tasks]
        self.post("disjunctive", tasks=[task.name for task in tasks], setups=setups)
        self.sat.add_no_overlap([task.interval for task in tasks])
        depot, is_idle = len(tasks), self.sat.new_bool_var("")
        arcs = [(depot, depot, is_idle)]
        for i, task in enumerate(tasks):
            self.sat.add_implication(is_idle, ~task.occupies)
            arcs += [(i, i, ~task.occupies), (depot, i, self.sat.new_bool_var("")), (i, depot, self.sat.new_bool_var(""))]
        for (i, before), (j, after) in itertools.permutations(enumerate(tasks), 2):
            follows = self.sat.new_bool_var("")
            arcs.append((i, j, follows))
            self.sat.add(before.end.expr + setups[i][j] <= after.start.expr).only_enforce_if(follows)
        self.sat.add_circuit(arcs)

    def cumulative(self) -> None:
        tasks = self.some(4, 8)
        demands = [self.amount(4) for _ in tasks]
        capacity = self.integer(self.random.randint(2, 5), 6)
        texts = [demand.text for demand in demands]
        self.post("cumulative", tasks=[task.name for task in tasks], demands=texts, capacity=capacity.text)
        self.sat.add_cumulative([task.interval for task in tasks], [d.expr for d in demands], capacity.expr)
        self.costs.append(Term(f"2 * {capacity.text}", 2 * capacity.expr))

    def objectives(self) -> None:
        ends = [self.end_or_zero(task) for task in self.tasks]
        makespan = self.value(self.declare("max", of=[end.text for end in ends]))
        self.sat.add_max_equality(makespan.expr, [end.expr for end in ends])
        first_end = self.value(self.declare("min", of=[end.text for end in ends[:3]]))
        self.sat.add_min_equality(first_end.expr, [end.expr for end in ends[:3]])
        rankings = [[[makespan]], [[makespan, *self.costs]], [[makespan], self.costs], [self.costs, [makespan]]]
        self.file["objectives"] = []
        for terms in self.random.choice([*rankings, [[makespan, first_end, *ends[-2:]]]]):
            text, expr = " + ".join(term.text for term in terms), sum(term.expr for term in terms)
            if self.chance(0.3):
                self.file["objectives"].append({"maximize": " ".join(f"- {term.text}" for term in terms)})
                self.goals.append((-1, expr))
            else:
                self.file["objectives"].append({"minimize": text})
                self.goals.append((1, expr))


def solve_with_cp_sat(twins: Twins, seconds: float, solution_file: Path) -> Answer:
    """The answer in terms of costs, which are the objectives negated where those are maximised."""
    solver: Any = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = seconds
    # Presolve and linear programs cost these models more than they save.
    solver.parameters.cp_model_presolve = False
    solver.parameters.linearization_level = 0
    answer = Answer("unknown", [], None)
    for _, cost in twins.goals:
        twins.sat.minimize(cost)
        status = solver.status_name(solver.solve(twins.sat)).lower()
        if status not in ("optimal", "feasible"):
            return Answer("feasible" if answer.objectives else status, answer.objectives, answer.bound)
        bound = round(solver.best_objective_bound) if answer.bound is None else answer.bound
        answer = Answer(status, [solver.value(goal) for _, goal in twins.goals], bound)
        rows = (f"{name},{solver.value(value)}\n" for name, value in twins.values.items())
        solution_file.write_text("variable,value\n" + "".join(rows))
        if status != "optimal":
            break
        twins.sat.add(cost <= solver.value(cost))
    return answer


def run_fractio(*command: object) -> Any:
    run = subprocess.run([*map(str, command), "--json"], capture_output=True, text=True, check=False)
    if run.returncode not in (0, 1, 3, 4):
        raise RuntimeError(f"exit code {run.returncode}: {run.stderr.strip()}")
    return json.loads(run.stdout)


def costs_in(report: Any, twins: Twins) -> list[int]:
    terms = report["terms"] or {}
    return [sign * terms[f"objective {rank}"] for rank, (sign, _) in enumerate(twins.goals) if terms]


def refutes(witness: Answer, claim: Answer) -> bool:
    """Whether the solution of `witness` is one that `claim` has ruled out."""
    return bool(witness.objectives) and (
        claim.status == "infeasible"
        or (claim.status == "optimal" and witness.objectives < claim.objectives)
        or (claim.bound is not None and witness.objectives[0] < claim.bound)
    )


def compare(seed: int, fractio: Path, seconds: float, folder: Path) -> str:
    """The statuses of the two solvers, or `wrong` once the reason has been printed."""
    twins, model_file, solution_file = Twins(seed), folder / f"{seed}.json", folder / f"{seed}.csv"
    model_file.write_text(json.dumps(twins.file))
    theirs = solve_with_cp_sat(twins, seconds, solution_file)
    try:
        settings = ("--time-limit", seconds, "--threads", 1 + seed % 3, "--seed", seed)
        report = run_fractio(fractio, "solve", model_file, *settings)
        bound = None if report["bound"] is None else twins.goals[0][0] * report["bound"]
        ours = Answer(report["status"], costs_in(report, twins), bound)
        if refutes(ours, theirs) or refutes(theirs, ours):
            raise RuntimeError(f"Fractio has {ours}, and CP-SAT {theirs}")
        if theirs.objectives:
            verdict = run_fractio(fractio, "check", model_file, solution_file)
            if not verdict["valid"] or costs_in(verdict, twins) != theirs.objectives:
                raise RuntimeError(f"the checker says of CP-SAT's {theirs}: {verdict}")
    except RuntimeError as error:
        print(f"{model_file}: {error}", file=sys.stderr)
        return "wrong"
    model_file.unlink()
    solution_file.unlink(missing_ok=True)
    return f"{ours.status} by Fractio, {theirs.status} by CP-SAT"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("fractio", type=Path, help="the binary")
    parser.add_argument("--count", type=int, default=100, help="the number of models")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first model")
    parser.add_argument("--time-limit", type=float, default=1.0, help="seconds for each search")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="models to solve at once")
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="fractio-cross-check-"))
    task = partial(compare, fractio=options.fractio.resolve(), seconds=options.time_limit, folder=folder)
    with ProcessPoolExecutor(options.jobs) as pool:
        tally = Counter(pool.map(task, range(options.seed, options.seed + options.count), chunksize=4))
    for verdict, count in tally.most_common():
        print(f"{count:6} {verdict}")
    if tally["wrong"]:
        return 1
    folder.rmdir()
    return 0


if __name__ == "__main__":
    sys.exit(main())
