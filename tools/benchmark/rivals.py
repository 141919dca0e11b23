"""Sets the rivals beside our methods on the real lidar drives, in drift and CPU time.

usage: ODOBENCH_REAL_DATA=DIR python -m tools.benchmark.rivals DRIVES [DRIVE[=FIRST:END]...]

It needs a Python with "odobench[peers]". A drive that is absent is skipped. It fails if lio takes
over half of rko-lio's CPU time.
"""

import argparse
import math
import os
from pathlib import Path
from typing import Any

import odobench

from tools.benchmark.harness_run import Checks

LIDAR_ALONE = ["ct-lidar", "loam", "kiss-icp", "genz-icp", "mad-icp"]
# Where no place is seen twice, it gives the poses of kiss-icp.
SLAM = ["kiss-slam"]
INERTIAL = ["lio", "loam-imu", "rko-lio", "se3-lio"]
MOST_SHARE_OF_RKO_LIO = 0.5
SHORT_SEGMENTS = {"lengths": [10, 20, 30, 40, 50], "step": 1}
DRIVES: dict[str, dict[str, Any]] = {
    "kitti": {"methods": LIDAR_ALONE, **SHORT_SEGMENTS},
    "kitti-raw": {"methods": LIDAR_ALONE + INERTIAL, **SHORT_SEGMENTS},
    "oxford": {"methods": LIDAR_ALONE, "sensors": "velodyne_left", **SHORT_SEGMENTS},
    "kitti00": {"methods": LIDAR_ALONE, "set": ["kitti.deskewed=false"]},
    "kitti00-imu": {"methods": INERTIAL},
    "balm-handheld": {"methods": LIDAR_ALONE, **SHORT_SEGMENTS},
    "nclt-segway": {"methods": LIDAR_ALONE + SLAM},
}


def cell(result: odobench.Result | None) -> str:
    if result is None:
        return ""
    if (drift_percent := result.row["drift_percent"]) is not None:
        score = f"{drift_percent:.{2 if drift_percent < 10 else 0}f}"
    elif result.row["ate_m"] is not None:
        score = f"{result.row['ate_m']:.3f}m"
    else:
        return "failed"
    return f"{score}{'' if result.ok else ', lost'} ({result.row['cpu_ms_per_frame']:.0f})"


def check_speed(columns: dict[str, dict[str, odobench.Result]]) -> None:
    checks = Checks()
    for drive, runs in columns.items():
        if not {"lio", "rko-lio"} <= runs.keys():
            continue
        ours_ms, theirs_ms = (runs[method].row["cpu_ms_per_frame"] for method in ("lio", "rko-lio"))
        share = ours_ms / theirs_ms if runs["lio"].ok and runs["rko-lio"].ok else math.nan
        checks.at_most(f"lio over rko-lio, {drive}: CPU time a sweep", share, MOST_SHARE_OF_RKO_LIO)
    checks.exit()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drives", type=Path)
    parser.add_argument("parts", nargs="*", default=list(DRIVES))
    parser.add_argument("--out", type=Path, default="rivals", help="finished runs are kept here")
    parser.add_argument("--methods", help="only these, separated by commas")
    flags = parser.parse_args()
    frames_of = dict(part.partition("=")[::2] for part in flags.parts)
    if unknown := set(frames_of) - set(DRIVES):
        parser.error(f"unknown drives: {', '.join(unknown)}")
    # Some rivals start a thread for each core whatever they are told, and idle threads spin.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    roots = [flags.drives, Path(os.environ.get("ODOBENCH_REAL_DATA", flags.drives))]
    columns = {}
    for name, frames in frames_of.items():
        if folder := next(filter(Path.is_dir, (root / name for root in roots)), None):
            chosen = DRIVES[name].copy()
            chosen.update(frames=frames or ":", jobs=1, threads=1)
            if flags.methods:
                chosen["methods"] = [m for m in chosen["methods"] if m in flags.methods.split(",")]
            if not chosen["methods"]:
                continue
            if "genz-icp" in chosen["methods"]:  # Its defaults stall on a road.
                chosen["set"] = [*chosen.get("set", []), "genz-icp.tuning=outdoor"]
            results = odobench.run(folder, out=flags.out / name, **chosen)
            columns[f"{name} {frames}".strip()] = {result.method: result for result in results}
    print("Drift in %, or ATE in m on a drive too short for it, and CPU ms a sweep in brackets:\n")
    print(f"|Method|{'|'.join(columns)}|\n|---|{'---:|' * len(columns)}")
    for method in LIDAR_ALONE + SLAM + INERTIAL:
        print(f"|`{method}`|{'|'.join(cell(runs.get(method)) for runs in columns.values())}|")
    print()
    check_speed(columns)


if __name__ == "__main__":
    main()
