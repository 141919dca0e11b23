import base64
import math
import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from datasets.rosbag.write_bags import CONTAINERS, DRIVERS, PERIOD_NS, START_NS, SWEEPS, write_drive
from datasets.testing.recordings import read

RESOLUTION = ("rosbag", "range_resolution_m", "0.5")


def stream_named(reading, name):
    return next(s for s in reading.sequences[0]["streams"] if s["sensor"]["name"] == name)


def only_file(path):
    return path if path.is_file() else next(f for f in path.iterdir() if f.suffix != ".yaml")


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_container_gives_every_sensor(tmp_path, container):
    folder = tmp_path / "é 100% #1?"
    folder.mkdir()
    bag = write_drive(tmp_path, container)
    bag.rename(folder / bag.name)
    reading = read(tmp_path, *RESOLUTION)
    assert reading.errors == []
    assert len(reading.frames) == 5 * SWEEPS

    for driver in DRIVERS:
        sweep = reading.of(f"{driver}_points")[1]
        cloud = sweep["point_cloud"]
        assert abs(int(sweep["stamp_ns"]) - START_NS - PERIOD_NS - 40_000_000) < 1000
        assert len(cloud["ring"]) == 19
        assert cloud["ring"] == cloud["intensity"]
        firings = cloud["xyz_m"][::3]
        assert cloud["time_offset_s"] == pytest.approx([0.02 * f - 0.04 for f in firings], abs=1e-6)

    scan = reading.of("navtech_polar")[0]["polar_scan"]
    assert base64.b64decode(scan["power"]).index(200) == 5 * 20 + 7
    assert math.degrees(scan["azimuth_rad"][5]) == pytest.approx(112.5)

    sample = reading.of("imu")[2]["imu_samples"]["samples"][0]
    assert int(sample["stamp_ns"]) == START_NS + 2 * PERIOD_NS
    assert sample["angular_velocity_rad_per_s"] == {"x": 0.1, "y": 0.2, "z": 0.3}
    assert sample["specific_force_m_per_s2"] == {"x": 0.4, "y": 0.5, "z": 9.8}

    last = reading.sequences[0]["truth"]["poses"][2]["world_from_body"]
    assert [last["x_m"], last["z_m"], last["qz"]] == pytest.approx([2, 3, math.sin(0.25)])
    mounting = stream_named(reading, "velodyne_points")["sensor"]["body_from_sensor"]
    assert [mounting["x_m"], mounting["y_m"], mounting["qz"]] == pytest.approx([1, 2, 0.5**0.5])
    assert "/tf_static does not lead from car" in stream_named(reading, "imu")["warnings"][0]


@pytest.mark.parametrize("container", ["ros1", "mcap", "sqlite3"])
def test_a_read_only_folder_is_read_and_left_as_it_was(tmp_path, container):
    bag = write_drive(tmp_path, container)
    if container == "sqlite3":
        # As ROS 2 records. Such a database wants lock files beside it.
        with closing(sqlite3.connect(only_file(bag))) as database:
            database.execute("PRAGMA journal_mode=WAL")
    paths = [tmp_path, *tmp_path.rglob("*")]
    for path in paths:
        os.utime(path, (0, 0))
        path.chmod(0o555)
    reading = read(tmp_path, *RESOLUTION)
    for path in paths:
        path.chmod(0o755)
    assert len(reading.frames) == 5 * SWEEPS
    # Permissions do not bind root, but a write would still show.
    assert {path.stat().st_mtime for path in paths} == {0}


def test_a_description_names_and_mounts_sensors_and_picks_the_truth(tmp_path):
    bag = write_drive(tmp_path, "ros1")
    assert "rosbag.range_resolution_m=METRES" in read(bag).errors[0]
    description = tmp_path / "ros1.sensors.textproto"
    description.write_text("""
        sensor { topic: "/navtech/polar" name: "radar" mounting { y_m: 4 }
                 spinning_radar { range_resolution_m: 0.5 } }
        truth { topic: "/wheels" }""")
    reading = read(bag)
    assert reading.errors == []
    assert stream_named(reading, "radar")["sensor"]["body_from_sensor"]["y_m"] == 4
    assert reading.sequences[0]["truth"]["poses"][2]["world_from_body"]["x_m"] == 4
    description.write_text('truth { topic: "/wheel" }')
    assert "did you mean '/wheels'" in read(bag).errors[0]


@pytest.mark.parametrize("container", ["ros1", "ros1-lz4"])
def test_a_cut_off_bag_gives_what_it_holds_and_says_so(tmp_path, container):
    bag = write_drive(tmp_path, container)
    whole = bag.read_bytes()
    bag.write_bytes(whole[: whole.rindex(b"op=\x05") + 100])
    reading = read(bag, *RESOLUTION)
    assert reading.errors == []
    assert 0 < len(reading.frames) < 5 * SWEEPS
    assert any("cut off" in warning for warning in reading.sequences[0]["warnings"])


def test_an_mcap_file_needs_neither_its_summary_nor_its_folder(tmp_path):
    whole = only_file(write_drive(tmp_path, "mcap")).read_bytes()
    (tmp_path / "alone.mcap").write_bytes(whole[:-100])
    reading = read(tmp_path / "alone.mcap", *RESOLUTION)
    assert len(reading.frames) == 5 * SWEEPS
    assert reading.sequences[0]["partial"]


def test_the_parts_of_a_ros2_bag_are_one_sequence_and_repeats_are_counted(tmp_path):
    bag = write_drive(tmp_path, "sqlite3")
    shutil.copy(only_file(bag), bag / "sqlite3_1.db3")
    reading = read(bag, *RESOLUTION)
    assert len(reading.sequences) == 1
    assert stream_named(reading, "hesai_points")["skipped_frames"] == SWEEPS


@pytest.mark.parametrize("container", ["ros1-lz4", "ros1-bz2", "mcap-storage", "sqlite3"])
def test_damage_is_an_error_that_names_the_file(tmp_path, container):
    file = only_file(write_drive(tmp_path, container))
    whole = file.read_bytes()
    magic = {"ros1-lz4": b'\x04"M\x18', "ros1-bz2": b"BZh", "mcap-storage": b"(\xb5/\xfd"}
    start = whole.index(magic.get(container, b"CREATE TABLE messages"))
    file.write_bytes(whole[:start] + bytes(range(1, 41)) + whole[start + 40 :])
    (error,) = read(tmp_path).errors
    assert error.startswith(str(file))
    assert "damaged" in error
