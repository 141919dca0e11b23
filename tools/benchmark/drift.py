"""Measures drift on simulated drives, and checks that time and memory stay flat with length.

usage: tools/python -m tools.benchmark.drift [drift] [flat] [--seeds=1,2,3] [--kiss_icp] [--out=DIR]
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from tools.benchmark.harness_run import KISS_ICP, Checks, Harness

SENSORS = {"oxford": "radar,velodyne_left", "mulran": "radar,ouster", "kitti": "velodyne"}
MOST_DRIFT_PERCENT = {"orora[improved]": 3.0, "r3o[improved]": 2.0, "loam": 0.9, "ct-lidar": 0.5}
# The mean over the simulated drives must lie within a factor of two of these.
REAL_DRIFT_PERCENT = {
    # Published: the mean of Oxford's and MulRan's, or MulRan's alone.
    "orora": 2.95,
    "r3o": 1.87,
    "cfear[cfear-3]": 1.47,
    # Measured on the two RADIATE drives.
    "cfear": 1.71,
    "r3o[improved]": 1.57,
}
EXPERIMENT = """
methods: ["orora", "r3o", "cfear", "loam", "ct-lidar"]
option_sets { method: "orora" label: "improved" set: "preset=improved" }
option_sets { method: "r3o" label: "improved" set: "preset=improved" }
option_sets { method: "cfear" label: "cfear-3" set: "preset=cfear-3" }
"""
# Scenery alone changes the work in a frame; growth with length would be tenfold.
MOST_GROWTH = 1.3


def check_drift(
    harness: Harness, checks: Checks, layout: str, seed: int, flags: argparse.Namespace
) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        drive = harness.simulate(Path(folder, "drive"), layout, seed, 2000, SENSORS[layout])
        Path(folder, "experiment.txtpb").write_text(EXPERIMENT)
        words = [f"--experiment={folder}/experiment.txtpb", *([KISS_ICP] if flags.kiss_icp else [])]
        out = flags.out and flags.out / f"{layout}-{seed}"
        results = harness.run(drive, *words, keep_in=out).results
    drift = {result["method"]: result["scores"]["drift_percent"] for result in results}
    limits = dict(MOST_DRIFT_PERCENT)
    if "cfear" in drift:
        limits["cfear"] = 0.6 * min(drift["orora"], drift["r3o"])
    if "kiss-icp" in drift:
        limits["ct-lidar"] = min(limits["ct-lidar"], drift["kiss-icp"])
    for method, percent in drift.items():
        name = f"{method}, simulated {layout}, seed {seed}: drift %"
        if limit := limits.get(method):
            checks.at_most(name, percent, limit)
        else:
            checks.note(name, percent)
    return drift


def check_realism(checks: Checks, drives: list[dict[str, float]]) -> None:
    for method, real in REAL_DRIFT_PERCENT.items():
        if simulated := [drift[method] for drift in drives if method in drift]:
            ratio = statistics.mean(simulated) / real
            checks.at_least(f"{method}: simulated over real drift", ratio, 0.5)
            checks.at_most(f"{method}: simulated over real drift", ratio, 2)


def check_flat(harness: Harness, checks: Checks, seed: int) -> None:
    timings = {}
    for length_m in (300, 3000):
        with tempfile.TemporaryDirectory() as folder:
            harness.simulate(
                Path(folder, "a"), "mulran", seed, length_m, SENSORS["mulran"] + ",imu"
            )
            harness.simulate(Path(folder, "b"), "nuscenes", seed, length_m, "RADAR_FRONT")
            methods = "--methods=orora,r3o,cfear,gmm,multi-radar,loam,ct-lidar,lio"
            results = harness.run(folder, methods, "--threads=1").results
        timings[length_m] = {result["method"]: result["timings"] for result in results}
    for method, long in timings[3000].items():
        for key, name in (("cpu_ms_per_frame", "time a frame"), ("peak_mb", "peak memory")):
            growth = long[key] / timings[300][method][key]
            checks.at_most(f"{method}: {name}, 3 km over 300 m", growth, MOST_GROWTH)
        checks.at_most(f"{method}: peak MB over 3 km", long["peak_mb"], 200)
        slowest = long["slowest_frame_ms"] / long["median_frame_ms"]
        checks.at_most(f"{method}: slowest frame over the median, 3 km", slowest, 5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["drift", "flat"])
    parser.add_argument("--seeds", default="1,2,3")
    parser.add_argument("--layouts", default=",".join(SENSORS))
    parser.add_argument("--kiss_icp", action="store_true", help="takes ten times as long")
    parser.add_argument("--out", type=Path, help="a new folder that keeps the reports on drift")
    flags = parser.parse_args()
    if unknown := set(flags.parts) - {"drift", "flat"}:
        parser.error(f"unknown parts: {', '.join(unknown)}")
    seeds = [int(seed) for seed in flags.seeds.split(",")]
    harness, checks = Harness(), Checks()
    if "drift" in flags.parts:
        layouts = flags.layouts.split(",")
        drives = [
            check_drift(harness, checks, layout, seed, flags)
            for seed in seeds
            for layout in layouts
        ]
        check_realism(checks, drives)
    if "flat" in flags.parts:
        check_flat(harness, checks, seeds[0])
    checks.exit()


if __name__ == "__main__":
    main()
