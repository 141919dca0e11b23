"""Measures speed on the real samples, as ratios within one run. It needs an idle machine.

usage: ODOBENCH_REAL_DATA=DIR tools/python -m tools.benchmark.speed [frames] [cores] [start] [lio]
"""

import argparse
import json
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from tools.benchmark.harness_run import KISS_ICP, ONE_THREAD, Checks, Harness, Result, build

REPEATS = 7
# The method, its sample, and the most time for a frame in D.
TARGETS = [
    ("orora", "oxford", 1.7),
    ("r3o", "oxford", 3.0),
    ("cfear", "oxford", 0.75),
    ("gmm", "nuscenes", 1 / 40),
    ("multi-radar", "nuscenes", 1 / 4),
    ("radar-gyro", "radiate", 1.5),
    ("radar-inertial", "nuscenes", 1 / 20),
]


def time_ms(program: Path, benchmark: str) -> float:
    flags = ["--benchmark_format=json", f"--benchmark_filter={benchmark}"]
    report = subprocess.check_output([program, *flags, "--benchmark_min_time=0.3"])
    return float(json.loads(report)["benchmarks"][0]["cpu_time"])


def frame_ms(results: list[Result]) -> float:
    total_ms = sum(r["timings"]["cpu_ms_per_frame"] * r["frames"] for r in results)
    return float(total_ms / sum(result["frames"] for result in results))


def check_frames(harness: Harness, checks: Checks) -> None:
    data = Path(os.environ["ODOBENCH_REAL_DATA"])

    reading = build("//datasets/benchmark:read_benchmark")

    def method_ms(method: str, sample: str) -> float:
        return frame_ms(harness.run(data / sample, f"--methods={method}", *ONE_THREAD).results)

    def in_d(measure_ms: Callable[[], float]) -> float:
        """A shared machine's speed wanders, so D is measured beside each run."""
        return median(measure_ms() / time_ms(reading, "BM_Imdecode") for _ in range(REPEATS))

    checks.note("D, ms", median(time_ms(reading, "BM_Imdecode") for _ in range(REPEATS)))
    read_ms = partial(time_ms, reading, "BM_ReadOxfordScan")
    checks.at_most("reading one Oxford scan, in D", in_d(read_ms), 0.5)
    for method, sample, most in TARGETS:
        checks.at_most(f"{method}, a frame in D", in_d(partial(method_ms, method, sample)), most)
    kiss_icp = harness.run(data / "kitti", KISS_ICP, "--methods=kiss-icp", *ONE_THREAD)
    kiss_icp_ms = frame_ms(kiss_icp.results)
    checks.note("kiss-icp, a sweep of KITTI 01 in ms", kiss_icp_ms)
    for method in ("loam", "ct-lidar"):
        typical_ms = median(method_ms(method, "kitti") for _ in range(3))
        checks.at_most(f"{method} over kiss-icp", typical_ms / kiss_icp_ms, 0.1)


def check_cores(harness: Harness, checks: Checks) -> None:
    def speed_up(name: str, flag: str, least: float, *words: object) -> None:
        one = harness.run(*words, *ONE_THREAD)
        two = harness.run(*words, *ONE_THREAD, flag)
        if one.trajectories != two.trajectories:
            raise SystemExit(f"{name}: {flag} changed a trajectory")
        checks.at_least(f"{name}, speed-up with {flag}", one.wall_s / two.wall_s, least)

    with tempfile.TemporaryDirectory() as folder:
        radar = harness.simulate(Path(folder, "radar"), "oxford", 1, 600, "radar")
        lidar = harness.simulate(Path(folder, "lidar"), "kitti", 1, 300, "velodyne")
        for method, drive in (("orora", radar), ("r3o", radar), ("loam", lidar)):
            speed_up(f"one run of {method}", "--threads=2", 1.5, drive, f"--methods={method}")
        ranges = ",".join(f"{first}:{first + 40}" for first in range(0, 160, 10))
        speed_up("16 runs", "--jobs=2", 1.8, radar, "--methods=orora", f"--frames={ranges}")


def check_start(harness: Harness, checks: Checks) -> None:
    checks.at_most("--help, ms", 1e3 * median(harness.call("--help") for _ in range(21)), 50)
    with tempfile.TemporaryDirectory() as folder:
        tables = Path(folder, "trainval")
        generator = build("//datasets/benchmark:trainval_benchmark")
        subprocess.run([generator, tables, "none"], check=True, stdout=subprocess.DEVNULL)
        start = time.perf_counter()
        words = [str(harness.program), "run", str(tables), f"--out={folder}/out"]
        with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr is not None
            next(line for line in process.stderr if line.startswith("[1/"))
            elapsed_s = time.perf_counter() - start
            status = Path(f"/proc/{process.pid}/status").read_text()
            process.send_signal(signal.SIGTERM)
    peak_mb = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    checks.at_most("generated nuScenes trainval, s until the first run ends", elapsed_s, 15)
    checks.at_most("generated nuScenes trainval, peak MB", peak_mb, 2000)


def check_lio(harness: Harness, checks: Checks) -> None:
    def walk(length_m: int) -> Result:
        with tempfile.TemporaryDirectory() as folder:
            drive = harness.simulate(Path(folder), "handheld", 1, length_m, "lidar,imu")
            return harness.run(drive, "--methods=lio", *ONE_THREAD).results[0]

    short, long = walk(17), walk(170)
    for key, name in (("cpu_ms_per_frame", "time a sweep"), ("peak_mb", "peak memory")):
        growth = long["timings"][key] / short["timings"][key]
        checks.at_most(f"lio: {name} over ten times the walk", growth, 1.3)


def main() -> None:
    parts = {"frames": check_frames, "cores": check_cores, "start": check_start, "lio": check_lio}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    chosen = parser.parse_args().parts
    if unknown := set(chosen) - set(parts):
        parser.error(f"unknown parts: {', '.join(unknown)}")
    if "frames" in chosen and not os.environ.get("ODOBENCH_REAL_DATA"):
        parser.error("ODOBENCH_REAL_DATA must name the folder of real samples")
    harness, checks = Harness(), Checks()
    for name in chosen:
        parts[name](harness, checks)
    checks.exit()


if __name__ == "__main__":
    main()
