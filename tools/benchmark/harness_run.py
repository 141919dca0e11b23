"""What the benchmark scripts share: building, running the harness, and the table of checks."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
KISS_ICP = "--external=kiss-icp=" + shlex.join(
    [sys.executable, str(ROOT / "harness/external/python/kiss_icp_method.py")]
)
ONE_THREAD = ("--jobs=1", "--threads=1")

Result = dict[str, Any]


def build(target: str) -> Path:
    """Takes //package:name, and returns the program."""
    subprocess.run(["bazel", "build", "--show_result=0", target], cwd=ROOT, check=True)
    return (ROOT / "bazel-bin" / target.removeprefix("//").replace(":", "/")).resolve()


def find_drive(drives: Path, name: str) -> Path | None:
    """Among the long drives or the real samples. An absent one gets a row that says so."""
    for root in (drives, Path(os.environ.get("ODOBENCH_REAL_DATA", drives))):
        if (root / name).is_dir():
            return root / name
    print(f"| {name} | absent | | |")
    return None


@dataclass(frozen=True)
class Batch:
    results: list[Result]
    trajectories: dict[str, bytes]
    wall_s: float


class Harness:
    def __init__(self) -> None:
        self.program = build("//harness:harness")

    def call(self, *words: object) -> float:
        """Returns the wall time in seconds."""
        start = time.perf_counter()
        subprocess.run(
            [self.program, *map(str, words)],
            check=True,
            stdout=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        return time.perf_counter() - start

    def simulate(self, folder: Path, layout: str, seed: int, length_m: int, sensors: str) -> Path:
        flags = [f"--layout={layout}", f"--seed={seed}", f"--length_m={length_m}"]
        self.call("simulate", *flags, f"--sensors={sensors}", f"--out={folder}")
        return folder

    def run_experiment(self, folder: Path, experiment: str, out: Path, *flags: str) -> list[Path]:
        """Returns the runs' folders. A lost run makes the command fail, and is a result here."""
        file = out / "experiment.txtpb"
        file.write_text(experiment)
        words = ["run", str(folder), f"--experiment={file}", *flags, f"--out={out}"]
        done = subprocess.run([self.program, *words], capture_output=True, text=True)
        if done.returncode not in (0, 1):
            raise SystemExit(done.stderr)
        return sorted(result.parent for result in out.glob("runs/*/result.json"))

    def run(self, *words: object, keep_in: Path | None = None) -> Batch:
        with tempfile.TemporaryDirectory() as scratch:
            out = keep_in or scratch
            wall_s = self.call("run", *words, f"--out={out}")
            folders = sorted(Path(out).glob("runs/*"))
            return Batch(
                [json.loads((folder / "result.json").read_text()) for folder in folders],
                {folder.name: (folder / "trajectory.tum").read_bytes() for folder in folders},
                wall_s,
            )


@dataclass
class Checks:
    """Prints a Markdown row for each figure as it is measured."""

    missed: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        print("| figure | measured | target | |\n|---|---:|---:|---|")

    def note(self, name: str, value: float) -> None:
        print(f"| {name} | {value:.3g} | | |", flush=True)

    def at_most(self, name: str, value: float, target: float) -> None:
        self._row(name, value, f"at most {target:.3g}", value <= target)

    def at_least(self, name: str, value: float, target: float) -> None:
        self._row(name, value, f"at least {target:.3g}", value >= target)

    def _row(self, name: str, value: float, target: str, met: bool) -> None:
        print(f"| {name} | {value:.3g} | {target} | {'met' if met else 'MISSED'} |", flush=True)
        if not met:
            self.missed.append(name)

    def exit(self) -> None:
        sys.exit("Missed: " + "; ".join(self.missed) if self.missed else 0)
