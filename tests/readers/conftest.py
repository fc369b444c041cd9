"""What Fractio writes, as other software reads it: a browser, a spreadsheet, a calendar and a FHIR validator.

Run `pytest tests/readers` after `cargo test`, or name another binary in the variable FRACTIO.
"""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("FRACTIO", ROOT / "target/debug/fractio")).resolve()


class Folder:
    """A scratch folder in which to run the binary."""

    def __init__(self, path: Path):
        self.path = path

    def __truediv__(self, name: str) -> Path:
        return self.path / name

    def run(self, *arguments: str | Path, code: int = 0) -> str:
        """Returns what it says on standard error."""
        run = subprocess.run([BINARY, *arguments], cwd=self.path, capture_output=True, encoding="utf-8", check=False)
        assert run.returncode == code, run.stderr
        return run.stderr

    def export(self, out: str, *flags: str, schedule: str = "plan.csv") -> Path:
        self.run("export", "clinic.toml", schedule, "--replan", "--out", out, *flags)
        return self / out

    def rows(self, name: str) -> list[dict[str, str]]:
        """Without the apostrophe that keeps a spreadsheet from reading a cell of CSV as a formula."""
        with open(self / name, encoding="utf-8", newline="") as file:
            return [{key: value.removeprefix("'") for key, value in row.items()} for row in csv.DictReader(file)]


@pytest.fixture(scope="session")
def instances() -> Path:
    return ROOT / "instances"


@pytest.fixture(scope="session")
def clinic(tmp_path_factory: pytest.TempPathFactory) -> Folder:
    """`clinic.toml`, and the `plan.csv` and `plan.jsonl` of re-planning it."""
    folder = Folder(tmp_path_factory.mktemp("clinic"))
    shutil.copy(Path(__file__).with_name("clinic.toml"), folder.path)
    folder.run("solve", "clinic.toml", "--replan", "--out", "plan.csv", "--stream", "plan.jsonl")
    return folder
