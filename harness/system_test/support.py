"""Drives the real program, as a user does."""

import csv
import json
import math
import os
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

PROGRAM = Path("harness/harness").absolute()
HELPER_FOLDER = Path("harness/external/python").absolute()
SCRIPTED = Path("harness/system_test/scripted_method.py").absolute()
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(HELPER_FOLDER), "OPENBLAS_NUM_THREADS": "1"}


def odobench(*words: object, status: int = 0, **options: Any) -> "subprocess.CompletedProcess[str]":
    options.setdefault("env", ENVIRONMENT)
    done = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def start(*words: object, **options: Any) -> "subprocess.Popen[str]":
    options.setdefault("env", ENVIRONMENT)
    return subprocess.Popen(
        [PROGRAM, *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        # A test started in the background would otherwise pass on an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )


def simulate_radar_drive(folder: Path) -> Path:
    """The quickest recording to make and to run."""
    odobench(
        "simulate", "--layout=nuscenes", "--length_m=30", "--sensors=RADAR_FRONT", f"--out={folder}"
    )
    return folder


def simulate_lap(folder: Path, *flags: str) -> Path:
    """A lap and a quarter of a circle to the left, by default seen by an automotive radar."""
    radius_m, speed_m_per_s = 25, 10
    with open(folder / "route.tum", "w") as route:
        for step in range(200):
            yaw = 0.1 * step * speed_m_per_s / radius_m
            x_m, y_m = radius_m * math.sin(yaw), radius_m * (1 - math.cos(yaw))
            print(0.1 * step, x_m, y_m, 0, 0, 0, math.sin(yaw / 2), math.cos(yaw / 2), file=route)
    sensors = flags or ("--layout=nuscenes", "--sensors=RADAR_FRONT")
    odobench("simulate", *sensors, f"--route={folder}/route.tum", f"--out={folder}/drive")
    return folder / "drive"


def scripted(name: str, *words: object) -> str:
    """The flag that adds scripted_method.py as the method `name`."""
    return f"--external={name}={shlex.join(map(str, [sys.executable, SCRIPTED, *words]))}"


def sweep_file(path: Path, data: Path, runs: int) -> str:
    """The flag for an experiment of `runs` different runs of gmm."""
    ranges = ", ".join(f'"{first}:"' for first in range(runs))
    path.write_text(f'paths: "{data}"\nmethods: "gmm"\nframes: [{ranges}]\n')
    return f"--experiment={path}"


def rows(out: Path) -> list[dict[str, str]]:
    with open(out / "leaderboard.csv", newline="") as file:
        return list(csv.DictReader(file))


def results(out: Path) -> dict[str, Any]:
    return {p.parent.name: json.loads(p.read_text()) for p in out.glob("runs/*/result.json")}


def trajectories(out: Path) -> dict[str, bytes]:
    return {p.parent.name: p.read_bytes() for p in out.glob("runs/*/trajectory.tum")}


def wait_until(holds: Callable[[], object], patience_s: float = 120) -> None:
    deadline = time.monotonic() + patience_s
    while not holds():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def processes_naming(text: object) -> list[str]:
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            line = path.read_text(errors="replace")
        except OSError:
            continue
        if str(text) in line:
            found.append(line)
    return found
