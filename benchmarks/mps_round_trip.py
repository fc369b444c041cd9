#!/usr/bin/env python3
"""Check that another solver and Fractio agree on an exported integer program.

For each problem and preset, Fractio proves the optimum. The program is then exported twice, whole and
pruned by a start. The other solver must take the start, prove the same optimum, and write a solution
file that Fractio accepts back at that objective.

Needs the solver's Python package: highspy, pyscipopt, gurobipy or cplex.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

# Solves (program, start or None) and writes a solution file. Returns the objective.
# With a start it must not search, which shows that it has understood the start.
Solve = Callable[[Path, Path | None, Path], float]


def highs(program: Path, start: Path | None, solution: Path) -> float:
    highspy = import_module("highspy")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    expect(solver.readModel(str(program)) == highspy.HighsStatus.kOk, "HiGHS complains of the program")
    if start:
        expect(solver.readSolution(str(start), 0) == highspy.HighsStatus.kOk, "HiGHS complains of the start")
        solver.setOptionValue("time_limit", 0.0)
    solver.run()
    solver.writeSolution(str(solution), 0)
    return float(solver.getObjectiveValue())


def scip(program: Path, start: Path | None, solution: Path) -> float:
    model = import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(program))
    if start:
        model.addSol(model.readSolFile(str(start)))
        model.setParam("limits/solutions", 1)
    model.optimize()
    model.writeBestSol(str(solution))
    return float(model.getObjVal())


def gurobi(program: Path, start: Path | None, solution: Path) -> float:
    gurobipy = import_module("gurobipy")
    model = gurobipy.read(str(program), gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}))
    if start:
        model.read(str(start))
        model.setParam("SolutionLimit", 1)
    model.optimize()
    model.write(str(solution))
    return float(model.ObjVal)


def cplex(program: Path, start: Path | None, solution: Path) -> float:
    model = import_module("cplex").Cplex()
    model.set_log_stream(None)
    model.set_results_stream(None)
    model.read(str(program))
    model.parameters.mip.tolerances.mipgap.set(0)
    if start:
        model.MIP_starts.read(str(start.with_suffix(".mst")))
        model.parameters.mip.limits.solutions.set(1)
    model.solve()
    model.solution.write(str(solution))
    return float(model.solution.get_objective_value())


SOLVERS: dict[str, Solve] = {"highs": highs, "scip": scip, "gurobi": gurobi, "cplex": cplex}


def expect(condition: bool, complaint: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {complaint}")


def round_trip(binary: Path, solve: Solve, problem: Path, preset: int, folder: Path) -> int:
    """Returns the optimum that all agree on."""

    def fractio(command: str, *flags: str | Path) -> Any:
        arguments: list[str | Path] = [binary, command, problem, "--objective", str(preset), "--json", *flags]
        run = subprocess.run(arguments, capture_output=True, text=True, check=False)
        expect(run.returncode == 0 and "warning" not in run.stderr, f"fractio {command}: {run.stderr}")
        return json.loads(run.stdout)

    def agree(start: Path | None, objective: int) -> None:
        found = solve(program, start, solution)
        expect(abs(found - objective) < 0.01, f"the solver has {found}, not {objective}")
        # With no time to search, only the solution file can supply a schedule.
        taken = fractio("solve", "--warm-start", solution, "--time-limit", "0")["objective"]
        expect(taken == objective, f"its solution came back as {taken}, not {objective}")

    program, solution = folder / "program.mps", folder / "answer.sol"
    proof = fractio("solve", "--time-limit", "10m")
    expect(proof["status"] == "optimal", "Fractio did not prove the optimum")

    fractio("export", "--out", program, "--no-start")
    agree(None, proof["objective"])

    pruned = fractio("export", "--out", program)
    agree(None, proof["objective"])
    agree(folder / "program.start.sol", pruned["objective"])
    return int(proof["objective"])


def main() -> None:
    root = Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("problems", nargs="*", type=Path, default=[root / "instances/tiny.json"])
    parser.add_argument("--solver", choices=SOLVERS, default="highs")
    parser.add_argument("--binary", type=Path, default=root / "target/release/fractio")
    arguments = parser.parse_args()
    for problem in arguments.problems:
        for preset in range(1, 5):
            with tempfile.TemporaryDirectory() as folder:
                optimum = round_trip(
                    arguments.binary.resolve(), SOLVERS[arguments.solver], problem, preset, Path(folder)
                )
            print(f"{problem.name}, preset {preset}: {arguments.solver} agrees on {optimum}")


if __name__ == "__main__":
    main()
