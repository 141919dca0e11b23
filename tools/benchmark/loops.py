"""Measures loop closure, its cost on a tenfold drive, and the ranking without truth.

usage: ODOBENCH_REAL_DATA=DIR tools/python -m tools.benchmark.loops DRIVES [PART...]

docs/accuracy.md says what the two folders hold. A drive that is absent is skipped.
"""

import argparse
import itertools
import json
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tools.benchmark.harness_run import ONE_THREAD, Checks, Harness, Result, find_drive
from tools.benchmark.real_drives import SHORT_SEGMENTS


def option_sets(method: str, *changes: str) -> str:
    return "".join(
        f'option_sets {{ method: "{method}" label: "{change}" set: "{change}" }}\n'
        for change in changes
    )


SPINNING_RADAR = (
    'methods: ["cfear", "orora", "orora-cen2019", "r3o", "ransac", "mc-ransac"]\n'
    + option_sets("cfear", "preset=cfear-3")
    + option_sets("orora", "preset=improved", "preset=paper")
    + option_sets("r3o", "preset=improved", "preset=basic")
    + option_sets("mc-ransac", "preset=cen2019")
)
RADIATE = SPINNING_RADAR + 'methods: "radar-gyro" metric { calibrated: true }'
AUTOMOTIVE_RADAR = 'methods: ["gmm", "gmm-no-doppler", "gmm-sum", "icp", "multi-radar"]\n'
LIDAR = (
    'methods: ["ct-lidar", "loam"]\n'
    + option_sets("ct-lidar", "keypoints=200", "map.voxel_size_m=1", "map.radius_m=20")
    + option_sets("loam", "preset=no-mapping", "preset=improved", "mapping.sweep_interval=4")
)


@dataclass(frozen=True)
class Drive:
    folder: str
    experiment: str
    # The ATE with loops over the online one, for the methods that must find the revisit.
    most_ate_ratios: dict[str, float] = field(default_factory=dict)


DRIVES = {
    "radiate-a": Drive("radiate/2019-02-12-15-33-55", RADIATE),
    "radiate-b": Drive(
        "radiate/2019-02-12-15-49-07", RADIATE, {"cfear": 1, "orora": 0.6, "r3o": 0.6}
    ),
    "radarscenes": Drive(
        "radarscenes", AUTOMOTIVE_RADAR + 'sensors: ["radar1", "radar2", "radar3", "radar4"]'
    ),
    "nuscenes": Drive(
        "nuscenes",
        AUTOMOTIVE_RADAR + 'methods: "radar-inertial" sensors: "RADAR_FRONT"' + SHORT_SEGMENTS,
    ),
    "kitti00": Drive("kitti00", LIDAR + 'set: "kitti.deskewed=false"'),
    "balm-handheld": Drive("balm-handheld", LIDAR + SHORT_SEGMENTS),
    "nclt-segway": Drive("nclt-segway", LIDAR, {"ct-lidar": 1}),
}

# Pieces of a length in metres and a turn in degrees.
CORNER = (20, 90)
ROUTES = {
    "block": [(130, 0), CORNER, (70, 0), CORNER, (130, 0), CORNER, (68, 0), CORNER, (130, 0)],
    "out-and-back": [(260, 0), (3, -40), (14, 220), (250, 0)],
}

# The scans of a plain folder, how many of them to play, and the method.
TENFOLD = {
    "radiate-mended/2019-02-12-15-49-07": ("Navtech_Polar", slice(None), "cfear"),
    "nclt-segway": ("scans", slice(250, 650), "ct-lidar"),
}


def run(harness: Harness, folder: Path, experiment: str) -> list[Result]:
    """The runs that have an ATE."""
    with tempfile.TemporaryDirectory() as scratch:
        runs = harness.run_experiment(folder, experiment, Path(scratch), "--loops", *ONE_THREAD)
        results = [json.loads((run / "result.json").read_text()) for run in runs]
    return [result for result in results if "ate_m" in result.get("scores", {})]


def check_loops(checks: Checks, name: str, result: Result, most_ate_ratio: float | None) -> None:
    title = f"{result['method']}, {name}"
    revision = result.get("revision", {})
    if most_ate_ratio is None and not revision.get("loops"):
        return
    online_m, closed_m = result["scores"]["ate_m"], revision["scores"]["ate_m"]
    checks.note(f"{title}: online ATE m", online_m)
    checks.note(f"{title}: ATE with loops m", closed_m)
    checks.at_least(f"{title}: precision %", revision.get("loop_precision_percent", 0), 100)
    if most_ate_ratio is None:
        return
    checks.at_least(f"{title}: recall %", revision["loop_recall_percent"], 80)
    checks.at_most(f"{title}: ATE with loops / online", closed_m / online_m, most_ate_ratio)
    if result["method"] in ("cfear", "ct-lidar"):
        cost = revision["cpu_ms_per_frame"] / result["timings"]["cpu_ms_per_frame"]
        checks.at_most(f"{title}: CPU time of the back end / the method", cost, 1)


def rank_correlation(pairs: list[tuple[float, float]]) -> float:
    ranks = np.argsort(np.argsort(pairs, axis=0), axis=0)
    return float(np.corrcoef(ranks.T)[0, 1])


def check_proxy(checks: Checks, name: str, results: list[Result]) -> None:
    """Takes the mean over the drive's recordings. A run without a misfit ranks last."""
    recordings = defaultdict(list)
    for result in results:
        recordings[result["sequence"], result["sensor"]].append(result)

    def correlation(score: str) -> float:
        def pair(run: Result) -> tuple[float, float]:
            return run.get("proxy", {}).get("proxy_misfit_percent", np.inf), run["scores"][score]

        each = [rank_correlation(list(map(pair, runs))) for runs in recordings.values()]
        return float(np.mean(each))

    title = f"{name}, {len(results)} runs: rank correlation of misfit and"
    checks.at_least(f"{title} drift", correlation("drift_percent"), 0.8)
    checks.note(f"{title} ATE", correlation("ate_m"))


def measure_drive(harness: Harness, checks: Checks, name: str, folder: Path) -> None:
    drive = DRIVES[name]
    results = run(harness, folder, drive.experiment)
    for result in results:
        check_loops(checks, name, result, drive.most_ate_ratios.get(result["method"]))
    if not drive.most_ate_ratios:
        loops = sum(result.get("revision", {}).get("loops", 0) for result in results)
        checks.note(f"{name}: loops", loops)
    check_proxy(checks, name, results)


def write_route(pieces: list[tuple[int, int]], file: Path) -> None:
    """At up to 12 m/s, and as gently as a car turns and brakes."""
    step_m = 0.25
    per_m = np.concatenate(
        [np.full(int(length / step_m), np.radians(turn) / length) for length, turn in pieces]
    )
    squared_speeds = np.minimum(12**2, 3.5 / np.maximum(np.abs(per_m), 1e-6))
    steps = np.arange(len(per_m))
    speeds = np.sqrt([np.min(squared_speeds + np.abs(steps - step)) for step in steps])
    yaws = np.cumsum(np.convolve(per_m * step_m, np.ones(21) / 21, "same"))
    path = np.cumsum(step_m * np.exp(1j * yaws))
    zeros = np.zeros((len(yaws), 3))
    rows = np.c_[np.cumsum(step_m / speeds), path.real, path.imag, zeros]
    np.savetxt(file, np.c_[rows, np.sin(yaws / 2), np.cos(yaws / 2)], fmt="%.8f")


def measure_simulated(harness: Harness, checks: Checks) -> None:
    for seed, (name, pieces) in enumerate(ROUTES.items()):
        with tempfile.TemporaryDirectory() as scratch:
            route, folder = Path(scratch, "route.tum"), Path(scratch, "drive")
            write_route(pieces, route)
            flags = ["--layout=mulran", f"--seed={seed + 1}", f"--route={route}"]
            harness.call("simulate", *flags, f"--out={folder}")
            methods = 'methods: ["cfear", "orora", "r3o", "ct-lidar", "loam"]'
            for result in run(harness, folder, methods):
                check_loops(checks, f"simulated {name}", result, 1 / 3)


def play_to_and_fro(source: Path, scans: str, part: slice, times: int, folder: Path) -> Path:
    files = sorted((source / scans).iterdir(), key=lambda file: int(file.stem))
    periods_s = np.diff(np.loadtxt(source / "stamps.txt")[part])
    once = list(range(len(periods_s) + 1))
    order = list(itertools.islice(itertools.cycle(once + once[-2:0:-1]), times * len(once)))
    (folder / scans).mkdir(parents=True)
    for place, index in enumerate(order):
        file = files[part][index]
        (folder / scans / f"{place:06}{file.suffix}").symlink_to(file.resolve())
    steps_s = [periods_s[min(pair)] for pair in itertools.pairwise(order)]
    np.savetxt(folder / "stamps.txt", np.cumsum([1e9, *steps_s]), fmt="%.6f")
    for description in source.glob("sensors.textproto"):
        lines = description.read_text().splitlines(keepends=True)
        kept = [line for line in lines if not line.startswith("truth")]
        (folder / description.name).write_text("".join(kept))
    return folder


def measure_tenfold(harness: Harness, checks: Checks, name: str, source: Path) -> None:
    scans, part, method = TENFOLD[name]
    figures = []
    with tempfile.TemporaryDirectory() as scratch:
        for times in (1, 10):
            folder = play_to_and_fro(source, scans, part, times, Path(scratch, str(times)))
            batch = harness.run(folder, f"--methods={method}", "--loops", "--map", *ONE_THREAD)
            (result,) = batch.results
            revision, timings = result["revision"], result["timings"]
            checks.note(f"{method}, {times} times: ms a frame", revision["cpu_ms_per_frame"])
            checks.note(f"{method}, {times} times: peak MB", timings["peak_mb"])
            # Against the method's own time, as the machine's speed varies.
            cost = revision["cpu_ms_per_frame"] / timings["cpu_ms_per_frame"]
            figures.append([cost, timings["peak_mb"], float(revision["map_points"])])
    time, memory, points = np.divide(figures[1], figures[0])
    checks.at_most(f"{method}, ten times / once: time a frame", time, 1.3)
    checks.at_most(f"{method}, ten times / once: map points", points, 1.3)
    # It includes both trajectories, which do grow tenfold.
    checks.note(f"{method}, ten times / once: peak memory", memory)


def main() -> None:
    parts = [*DRIVES, "simulated", "tenfold"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drives", type=Path)
    parser.add_argument("parts", nargs="*", default=parts)
    flags = parser.parse_args()
    if unknown := set(flags.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(unknown)}")
    harness, checks = Harness(), Checks()
    for part in flags.parts:
        if part == "simulated":
            measure_simulated(harness, checks)
        elif part == "tenfold":
            for name in TENFOLD:
                if folder := find_drive(flags.drives, name):
                    measure_tenfold(harness, checks, name, folder)
        elif folder := find_drive(flags.drives, DRIVES[part].folder):
            measure_drive(harness, checks, part, folder)
    checks.exit()


if __name__ == "__main__":
    main()
