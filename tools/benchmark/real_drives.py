"""Measures drift on the long real drives, and how honest each method's statuses are.

usage: ODOBENCH_REAL_DATA=DIR tools/python -m tools.benchmark.real_drives DRIVES [PART...]

docs/accuracy.md says what the two folders hold. A drive that is absent is skipped.
"""

import argparse
import json
import re
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tools.benchmark.harness_run import ROOT, Checks, Harness, find_drive

Steps = NDArray[np.float64]

GROSS_M, GROSS_DEG = 0.3, 3.0
GOOD_M, GOOD_DEG = 0.1, 1.0
# A share of fewer steps says little.
FEWEST_STEPS = 20
# When this many methods all miss a step by half of GROSS_M, it is the truth that is wrong.
FEWEST_WITNESSES = 3
VOXEL_SIZES_M = ["0.5", "0.55", "0.6", "0.65", "0.7"]
SPINNING_RADAR = f"""
methods: ["cfear", "orora", "orora-cen2019", "r3o", "ransac", "mc-ransac", "mc-ransac-doppler"]
methods: "radar-gyro"
option_sets {{ method: "r3o" label: "improved" set: "preset=improved" }}
option_sets {{
  method: "orora" label: "improved" set: "preset=improved"
  sweeps {{ option: "features.voxel_size_m" values: {json.dumps(VOXEL_SIZES_M)} }}
}}
metric {{ calibrated: true }}
"""
SHORT_SEGMENTS = "metric { segment_lengths_m: [10, 20, 30, 40, 50] segment_step_frames: 1 }"


@dataclass(frozen=True)
class Drive:
    folder: str
    experiment: str = ""
    most_drift_percent: dict[str, float] = field(default_factory=dict)


DRIVES = {
    "radiate-a": Drive(
        "radiate/2019-02-12-15-33-55",
        SPINNING_RADAR,
        {"cfear": 1.6, "orora[improved]": 2.0, "radar-gyro": 0.95},
    ),
    "radiate-b": Drive(
        "radiate/2019-02-12-15-49-07",
        SPINNING_RADAR,
        {"cfear": 2.2, "orora[improved]": 2.8, "radar-gyro": 0.95},
    ),
    "radarscenes": Drive("radarscenes", 'methods: ["gmm", "multi-radar"]'),
    # Its side radar sees so little that gmm often goes wrong, which tests the statuses.
    "nuscenes": Drive(
        "nuscenes",
        'methods: ["gmm", "multi-radar", "radar-inertial"] '
        + 'sensors: ["RADAR_FRONT", "RADAR_FRONT_LEFT"]'
        + SHORT_SEGMENTS,
    ),
    "kitti00": Drive("kitti00", 'set: "kitti.deskewed=false"', {"ct-lidar": 0.805}),
    "kitti00-imu": Drive("kitti00-imu", 'methods: ["lio", "loam-imu"]', {"lio": 0.75}),
    "balm-handheld": Drive("balm-handheld", SHORT_SEGMENTS, {"ct-lidar": 1.0}),
    "nclt-segway": Drive("nclt-segway", "", {"ct-lidar": 3.0}),
}


def read_steps(details: Path) -> Steps:
    """A row for each scored frame: its error in metres and in degrees, and its status."""
    text = subprocess.check_output(
        ["protoc", "--decode=odobench.ScoreDetails", "reports/scores.proto"],
        input=details.read_bytes(),
        cwd=ROOT,
    ).decode()
    names = ("step_error_m", "step_error_deg", "status")
    return np.array([re.findall(rf"^{name}: (.*)", text, re.M) for name in names], dtype=float).T


def without_faults_of_the_truth(runs: list[tuple[str, Steps]]) -> list[tuple[str, Steps]]:
    """Takes each method's steps over the same scans."""
    if len({method for method, _ in runs}) < FEWEST_WITNESSES:
        return runs
    is_sound = np.min([steps[:, 0] for _, steps in runs], axis=0) < GROSS_M / 2
    print(f"| steps of {len(is_sound)} that all methods miss | {np.sum(~is_sound)} | | |")
    return [(method, steps[is_sound]) for method, steps in runs]


def check_statuses(checks: Checks, method: str, steps: Steps) -> None:
    error_m, error_deg, status = steps[steps[:, 2] != 3].T  # Interpolated steps claim nothing.
    gross = (error_m > GROSS_M) | (error_deg > GROSS_DEG)
    good = (error_m < GOOD_M) & (error_deg < GOOD_DEG)
    name = f"{method}: % of {gross.sum()} grossly wrong steps that are not tracked"
    if gross.sum() >= FEWEST_STEPS:
        checks.at_least(name, 100 * np.mean(status[gross] != 0), 90)
    elif gross.any():
        checks.note(name, 100 * np.mean(status[gross] != 0))
    if good.sum() >= FEWEST_STEPS:
        name = f"{method}: % of {good.sum()} good steps that are doubted"
        checks.at_most(name, 100 * np.mean(status[good] != 0), 5)


def measure(harness: Harness, checks: Checks, name: str, folder: Path) -> list[tuple[str, Steps]]:
    """Checks the drifts, and returns the steps of each method's runs."""
    drifts, steps = defaultdict(list), defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for run in harness.run_experiment(folder, DRIVES[name].experiment, Path(scratch)):
            result = json.loads((run / "result.json").read_text())
            if result["status"] != "ok" and not result["status"].startswith("lost"):
                raise SystemExit(f"{run.name}: {result['status']}")
            method = re.sub(r",features.*]", "]", result["method"])
            lost = "" if result["status"] == "ok" else ", lost"
            drifts[method, result["sensor"] + lost].append(result["scores"]["drift_percent"])
            scans = result["sequence"], result["sensor"]
            steps[scans].append((result["base_method"], read_steps(run / "details.binpb")))
    for (method, sensor), percents in drifts.items():
        title = f"{method}, {name}, {sensor}: drift %"
        if limit := DRIVES[name].most_drift_percent.get(method):
            checks.at_most(title, float(np.mean(percents)), limit)
        else:
            checks.note(title, float(np.mean(percents)))
    return [run for runs in steps.values() for run in without_faults_of_the_truth(runs)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drives", type=Path)
    parser.add_argument("parts", nargs="*", default=list(DRIVES))
    flags = parser.parse_args()
    if unknown := set(flags.parts) - set(DRIVES):
        parser.error(f"unknown parts: {', '.join(unknown)}")
    harness, checks = Harness(), Checks()
    all_steps = defaultdict(list)
    for name in flags.parts:
        if not (folder := find_drive(flags.drives, DRIVES[name].folder)):
            continue
        for method, steps in measure(harness, checks, name, folder):
            all_steps[method].append(steps)
    for method, runs in all_steps.items():
        check_statuses(checks, method, np.concatenate(runs))
    checks.exit()


if __name__ == "__main__":
    main()
