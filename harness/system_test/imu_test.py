"""Faults planted in an IMU are named without a truth, and the offered lines mend them."""

import math
import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from harness.system_test.support import odobench, results

# The stamp, then three rates and three forces, or None for a lost sample.
Fault = Callable[[float, list[float]], tuple[float, list[float]] | None]


def simulate_slalom(folder: Path, sway: float) -> Path:
    x_m = y_m = 0.0
    lines = []
    for tick in range(120):
        yaw = sway * (0.75 * math.sin(0.09 * tick) + 0.1 * math.sin(0.23 * tick))
        lines.append(f"{tick / 10} {x_m} {y_m} 0 0 0 {math.sin(yaw / 2)} {math.cos(yaw / 2)}\n")
        x_m, y_m = x_m + 0.5 * math.cos(yaw), y_m + 0.5 * math.sin(yaw)
    (folder / "route.tum").write_text("".join(lines))
    words = [f"--route={folder}/route.tum", "--sensors=radar,imu", f"--out={folder}/drive"]
    odobench("simulate", "--layout=mulran", *words)
    return next(folder.rglob("xsens_imu.csv")).parent


@pytest.fixture(scope="module")
def slalom(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """So hard that cfear doubts most of its steps."""
    return simulate_slalom(tmp_path_factory.mktemp("slalom"), 1)


def plant(slalom: Path, folder: Path, fault: Fault) -> Path:
    drive = folder / slalom.name
    shutil.copytree(slalom, drive, ignore=shutil.ignore_patterns("global_pose.csv"))
    rows = [line.split(",") for line in (drive / "xsens_imu.csv").read_text().splitlines()]
    start_ns = int(rows[0][0])
    lines = []
    for row in rows:
        if sample := fault((int(row[0]) - start_ns) / 1e9, [float(each) for each in row[8:14]]):
            stamp_ns = start_ns + round(1e9 * sample[0])
            lines.append(",".join(map(str, [stamp_ns, *row[1:8], *sample[1], *row[14:]])))
    (drive / "xsens_imu.csv").write_text("\n".join(lines) + "\n")
    return drive


def run(drive: Path, out: Path, status: int = 0) -> tuple[dict[str, Any], str]:
    done = odobench("run", drive, "--methods=radar-gyro", f"--out={out}", status=status)
    (result,) = results(out).values()
    return result, done.stdout


def faults_of(result: dict[str, Any]) -> list[str]:
    return [diagnosis["fault"] for diagnosis in result.get("diagnoses", [])]


def upside_down(readings: list[float]) -> list[float]:
    return [value if axis % 3 == 0 else -value for axis, value in enumerate(readings)]


def test_a_sound_imu_raises_no_doubt(slalom: Path, tmp_path: Path) -> None:
    result, _ = run(slalom, tmp_path)
    assert faults_of(result) == []
    assert not [each for each in result.get("warnings", []) if "imu" in each.lower()]
    assert 0.4 < result["scores"]["anees"] < 2.5
    assert result["frames_by_status"]["tracked"] > 0.9 * result["frames"]


@pytest.mark.parametrize(
    ("name", "fault", "status"),
    [
        ("imu-clock", lambda t, r: (t + 0.4, r), 0),
        ("imu-clock", lambda t, r: (t - 5000, r), 1),
        ("imu-clock+imu-mounting", lambda t, r: (t - 1.3, upside_down(r)), 0),
    ],
)
def test_the_offered_lines_mend(
    slalom: Path, tmp_path: Path, name: str, fault: Fault, status: int
) -> None:
    drive = plant(slalom, tmp_path, fault)
    result, terminal = run(drive, tmp_path / "before", status)
    assert faults_of(result) == [name]
    ((file, entry),) = re.findall(r"^  # In (.*), in place.*\n  (sensor .*)$", terminal, re.M)
    assert entry in result["diagnoses"][0]["explanation"]
    Path(file).write_text(entry)
    result, _ = run(drive, tmp_path / "after")
    assert faults_of(result) == []
    assert result["mean_diagnostics"]["gyroscope_used"] > 0.9


def test_degrees_are_named(slalom: Path, tmp_path: Path) -> None:
    drive = plant(slalom, tmp_path, lambda t, r: (t, [*map(math.degrees, r[:3]), *r[3:]]))
    assert faults_of(run(drive, tmp_path / "out")[0]) == ["imu-units"]


def test_a_dead_gyroscope_is_named(tmp_path: Path) -> None:
    drive = plant(simulate_slalom(tmp_path, 0.4), tmp_path, lambda t, r: (t, [0, 0, 0, *r[3:]]))
    assert faults_of(run(drive, tmp_path / "out")[0]) == ["imu-unrelated"]


def test_a_gap_and_saturation_are_reported_and_no_more(slalom: Path, tmp_path: Path) -> None:
    def fault(time_s: float, readings: list[float]) -> tuple[float, list[float]] | None:
        readings[2] = max(-0.55, min(readings[2], 0.55))
        return None if 4.8 < time_s < 5.6 else (time_s, readings)

    result, terminal = run(plant(slalom, tmp_path, fault), tmp_path / "out")
    assert faults_of(result) == [], terminal
    assert "has gaps for 0.80 s" in terminal
    assert "has a saturated axis" in terminal
    assert result["frames_by_status"].get("predicted", 0) == 0


def test_a_4d_radars_faulty_imu_is_named(tmp_path: Path) -> None:
    odobench("simulate", "--layout=radar4d", "--length_m=500", f"--out={tmp_path}/drive")
    file = next(tmp_path.rglob("imu.csv"))
    header, *rows = file.read_text().splitlines()
    for name, columns in {
        "imu-mounting": lambda w: [w[0], -w[1], -w[2], w[3], -w[4], -w[5]],
        "imu-unrelated": lambda w: [0, 0, 0, *w[3:]],
    }.items():
        cells = [row.split(",") for row in rows]
        spoiled = [[stamp, *map(str, columns([*map(float, rest)]))] for stamp, *rest in cells]
        file.write_text("\n".join([header, *map(",".join, spoiled)]) + "\n")
        odobench("run", file.parent, f"--out={tmp_path}/{name}")
        (result,) = results(tmp_path / name).values()
        assert name in faults_of(result)


def test_the_doppler_mends_a_real_radar_that_is_a_quarter_turn_off(tmp_path: Path) -> None:
    if "ODOBENCH_REAL_DATA" not in os.environ:
        pytest.skip("needs the real samples")
    bag = tmp_path / "ti.bag"
    bag.symlink_to(Path(os.environ["ODOBENCH_REAL_DATA"], "recordings/ti-radar/ti_radar.bag"))
    radar = """sensor { name: "radar" topic: "/ti_mmwave/radar_scan_pcl" radar_4d {}
      mounting { roll_deg: -170.905 pitch_deg: -0.385 yaw_deg: 44.288 } }\n"""
    description = tmp_path / "ti.sensors.textproto"
    description.write_text(radar + 'sensor { topic: "/sensor_platform/imu" mounting {} }')
    terminal = odobench("run", bag, f"--out={tmp_path}/before").stdout
    (entry,) = re.findall(r"^  (sensor .*yaw_deg: 90 .*)$", terminal, re.M)
    description.write_text(radar + entry)
    odobench("run", bag, f"--out={tmp_path}/after")
    (result,) = results(tmp_path / "after").values()
    assert faults_of(result) == []
    assert result["frames_by_status"]["tracked"] > 0.95 * result["frames"]


def test_radiate_as_downloaded(tmp_path: Path) -> None:
    if "ODOBENCH_REAL_DATA" not in os.environ:
        pytest.skip("needs the real samples")
    drive = Path(os.environ["ODOBENCH_REAL_DATA"], "radiate")
    odobench("run", drive, "--methods=cfear,radar-gyro", "--calibrate", f"--out={tmp_path}")
    alone, joined = sorted(results(tmp_path).values(), key=lambda result: result["method"])
    assert joined["scores"]["drift_percent"] < 0.8 * alone["scores"]["drift_percent"]
    assert joined["scores"]["ate_m"] < 0.85 * alone["scores"]["ate_m"]
    assert 0.4 < joined["scores"]["anees"] < 2.5
    # The truth is on the gyroscope's clock, and was fitted apart from the method.
    assert joined["mean_diagnostics"]["imu_clock_ahead_s"] == pytest.approx(
        int(joined["calibration"]["clock_offset_ns"]) / 1e9, abs=0.04
    )
    assert faults_of(joined) == ["imu-clock"]
