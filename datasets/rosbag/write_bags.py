"""Writes small bags with the `rosbags` package, for tests and as fuzzing seeds.

usage: write_bags.py FOLDER
"""

import io
import sys
from pathlib import Path
from typing import Any

import numpy as np
from mcap.reader import make_reader
from mcap.writer import CompressionType, Writer
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

START_NS = 1_700_000_000_123_456_789
PERIOD_NS = 100_000_000
SWEEPS = 3
CONTAINERS = [
    *("ros1", "ros1-lz4", "ros1-bz2"),
    *("mcap", "mcap-lz4", "mcap-storage", "mcap-message", "sqlite3", "sqlite3-message"),
]
# Each driver's fields after x, y and z, as (name, type, offset), and its point size.
DRIVERS = {
    "velodyne": ([("intensity", "f4", 12), ("ring", "u2", 16), ("time", "f4", 18)], 22),
    "ouster": ([("intensity", "f4", 16), ("t", "u4", 20), ("ring", "u1", 26)], 48),
    "hesai": ([("intensity", "f4", 16), ("timestamp", "f8", 24), ("ring", "u2", 32)], 48),
}
_FIELD_CODES = {"u1": 2, "u2": 4, "u4": 6, "f4": 7, "f8": 8}


class Messages:
    """Builds messages for ROS 1 or ROS 2."""

    def __init__(self, is_ros1: bool) -> None:
        self.is_ros1 = is_ros1
        self.store: Any = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_HUMBLE)
        if "tf2_msgs/msg/TFMessage" not in self.store.types:
            definition = "geometry_msgs/TransformStamped[] transforms"
            self.store.register(get_types_from_msg(definition, "tf2_msgs/msg/TFMessage"))

    def new(self, name: str, *values: Any) -> Any:
        return self.store.types[name.replace("/", "/msg/")](*values)

    def header(self, stamp_ns: int, frame: str) -> Any:
        time = self.new("builtin_interfaces/Time", *divmod(stamp_ns, 10**9))
        return self.new("std_msgs/Header", *([0] if self.is_ros1 else []), time, frame)

    def vector(self, *xyz: float) -> Any:
        return self.new("geometry_msgs/Vector3", *xyz)

    def yaw(self, angle_rad: float) -> Any:
        half = angle_rad / 2
        return self.new("geometry_msgs/Quaternion", 0, 0, np.sin(half), np.cos(half))

    def cloud(self, driver: str, start_ns: int) -> Any:
        """Four beams fire five times, 20 ms apart. Intensity is the height order."""
        extra, size = DRIVERS[driver]
        fields = [("x", "f4", 0), ("y", "f4", 4), ("z", "f4", 8), *extra]
        names, formats, offsets = map(list, zip(*fields, strict=True))
        layout: Any = {"names": names, "formats": formats, "offsets": offsets, "itemsize": size}
        points = np.zeros((4, 5), np.dtype(layout))
        beam, firing = np.indices(points.shape)
        height = beam if driver == "velodyne" else 3 - beam
        points["x"], points["y"], points["z"] = firing, 10, height
        points["intensity"], points["ring"] = height, beam
        points["x"][0, 2] = np.nan
        stamp_ns = start_ns
        if driver == "velodyne":
            stamp_ns += 80_000_000
            points["time"] = 0.02 * firing - 0.08
        elif driver == "ouster":
            points["t"] = 20_000_000 * firing
        else:
            points["timestamp"] = start_ns / 1e9 + 0.02 * firing
        rows, columns = points.shape if driver == "ouster" else (1, points.size)
        described = [
            self.new("sensor_msgs/PointField", name, offset, _FIELD_CODES[kind], 1)
            for name, kind, offset in fields
        ]
        return self.new(
            "sensor_msgs/PointCloud2",
            *(self.header(stamp_ns, driver), rows, columns, described, False, size),
            *(size * columns, points.view(np.uint8).ravel(), False),
        )

    def image(self, stamp_ns: int) -> Any:
        """8 azimuths of 20 bins, in padded rows. Azimuth 5 is bright at bin 7."""
        pixels = np.zeros((8, 24), np.uint8)
        pixels[5, 7] = 200
        header = self.header(stamp_ns, "radar")
        return self.new("sensor_msgs/Image", header, 8, 20, "mono8", 0, 24, pixels.ravel())

    def imu(self, stamp_ns: int) -> Any:
        unknown = np.zeros(9)
        return self.new(
            "sensor_msgs/Imu",
            *(self.header(stamp_ns, "imu"), self.yaw(0), unknown),
            *(self.vector(0.1, 0.2, 0.3), unknown, self.vector(0.4, 0.5, 9.8), unknown),
        )

    def pose(self, stamp_ns: int, x_m: float, as_odometry: bool) -> Any:
        header = self.header(stamp_ns, "map")
        position = self.new("geometry_msgs/Point", x_m, 2, 3)
        pose = self.new("geometry_msgs/Pose", position, self.yaw(0.5))
        if not as_odometry:
            return self.new("geometry_msgs/PoseStamped", header, pose)
        still = self.new("geometry_msgs/Twist", self.vector(0, 0, 0), self.vector(0, 0, 0))
        return self.new(
            "nav_msgs/Odometry",
            *(header, "car", self.new("geometry_msgs/PoseWithCovariance", pose, np.zeros(36))),
            self.new("geometry_msgs/TwistWithCovariance", still, np.zeros(36)),
        )

    def mountings(self) -> Any:
        """A roof rack 1 m ahead, turned left, with the Velodyne 2 m along it."""
        links = [("car", "rack", 1, np.pi / 2), ("rack", "velodyne", 2, 0)]
        transforms = [
            self.new(
                "geometry_msgs/TransformStamped",
                *(self.header(0, parent), child),
                self.new("geometry_msgs/Transform", self.vector(x_m, 0, 0), self.yaw(yaw)),
            )
            for parent, child, x_m, yaw in links
        ]
        return self.new("tf2_msgs/TFMessage", transforms)

    def drive(self) -> list[tuple[str, int, Any]]:
        """Each message's topic, the time it is logged at, and the message."""
        logged = [("/tf_static", START_NS, self.mountings())]
        for sweep in range(SWEEPS):
            stamp_ns = START_NS + sweep * PERIOD_NS
            by_topic = {f"/{driver}/points": self.cloud(driver, stamp_ns) for driver in DRIVERS}
            by_topic["/navtech/polar"] = self.image(stamp_ns)
            by_topic["/camera/image"] = self.image(stamp_ns)
            by_topic["/imu"] = self.imu(stamp_ns)
            by_topic["/ground_truth"] = self.pose(stamp_ns, sweep, as_odometry=True)
            by_topic["/wheels"] = self.pose(stamp_ns, 2 * sweep, as_odometry=False)
            logged += [(topic, stamp_ns + PERIOD_NS, each) for topic, each in by_topic.items()]
        return logged


def _open(path: Path, storage: str, compression: str) -> Any:
    writer: Any
    if storage == "ros1":
        writer = rosbag1.Writer(path)
        writer.chunk_threshold = 4000
        if compression:
            writer.set_compression(writer.CompressionFormat[compression.upper()])
        return writer
    writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage.upper()])
    if compression:
        mode = rosbag2.CompressionMode[compression.upper()]
        writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    return writer


def _repack_with_lz4(file: Path) -> None:
    """ROS 2 can record so, but `rosbags` writes only Zstandard."""
    reader = make_reader(io.BytesIO(file.read_bytes()))
    with file.open("wb") as output:
        writer: Any = Writer(output, chunk_size=4000, compression=CompressionType.LZ4)
        writer.start(profile="ros2")
        channels: dict[str, int] = {}
        for schema, channel, message in reader.iter_messages():
            assert schema is not None
            if channel.topic not in channels:
                kind = writer.register_schema(schema.name, schema.encoding, schema.data)
                channels[channel.topic] = writer.register_channel(channel.topic, "cdr", kind)
            stamp_ns = message.log_time
            writer.add_message(channels[channel.topic], stamp_ns, message.data, stamp_ns)
        writer.finish()


def write_drive(folder: Path, container: str) -> Path:
    """Writes one drive in one of CONTAINERS, and returns its file or folder."""
    storage, _, compression = container.partition("-")
    messages = Messages(is_ros1=storage == "ros1")
    store = messages.store
    serialize = store.serialize_ros1 if messages.is_ros1 else store.serialize_cdr
    path = folder / (container + (".bag" if messages.is_ros1 else ""))
    connections: dict[str, Any] = {}
    repack = container == "mcap-lz4"
    with _open(path, storage, "" if repack else compression) as writer:
        for topic, logged_ns, message in messages.drive():
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            writer.write(connections[topic], logged_ns, serialize(message, kind))
    if repack:
        _repack_with_lz4(next(path.glob("*.mcap")))
    return path


if __name__ == "__main__":
    for each in CONTAINERS:
        write_drive(Path(sys.argv[1]), each)
