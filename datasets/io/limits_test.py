"""Input past each limit is refused clearly, within the caps that `read` sets."""

import sqlite3
import struct
import zlib

import pytest

from datasets.testing.recordings import read

GB = 1 << 30
DESCRIPTION = "sensors.textproto"


def png_of(width, height):
    def chunk(content):
        return (
            struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))
        )

    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    pixels = b"IDAT" + zlib.compress(bytes(1 << 20))
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(pixels) + chunk(b"IEND")


def pcd_of(points, encoding, fields=b"FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\n"):
    return fields + b"WIDTH %d\nDATA %s\n" % (points, encoding)


def mcap_chunk_of(size):
    magic = b"\x89MCAP0\r\n"
    content = struct.pack("<QQQII4sQ", 0, 0, size, 0, 4, b"zstd", 0)
    return magic + struct.pack("<BQ", 6, len(content)) + content + magic


WIDE_PCD = b"FIELDS x y z n\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 97\n"
# The file, its first bytes, its size if it has a hole after them, and the refusal.
CASES = [
    ("polar/1.png", png_of(10**5, 10**5), None, "the limit is 1 to 64000000"),
    ("polar/1.png", png_of(10, 10), None, "do not decompress"),
    ("polar/1.png", png_of(10, 10), 4 * GB, "larger than the limit"),
    ("00/velodyne/0.bin", b"", 4 * GB, "limit of 8000000 points"),
    ("1.bin", b"", 4 * GB, "limit of 8000000 points"),
    ("1.pcd", pcd_of(10**12, b"binary"), None, "over the limit of 8000000"),
    ("1.pcd", pcd_of(8 * 10**6, b"binary"), None, "cut off"),
    (
        "1.pcd",
        pcd_of(8 * 10**6, b"binary_compressed", WIDE_PCD) + struct.pack("<IIB", 1, 32 * 10**8, 0),
        None,
        "limit of",
    ),
    (
        "1.ply",
        b"ply\nformat ascii 1.0\nelement vertex 9000000\nproperty float x\nend_header\n",
        None,
        "over the limit of 8000000",
    ),
    ("1.csv", b"x,y,doppler\n", GB, "larger than the limit"),
    ("v1.0-mini/scene.json", b"[" * 10**5 + b"]" * 10**5, None, "deeper than the limit of 32"),
    ("v1.0-mini/scene.json", b'[{"name": "', 4 * GB, "over the limit of 1048576 bytes"),
    ("a.mcap", mcap_chunk_of(1 << 40), None, "over the limit of 268435456"),
    ("a.bag", b"#ROSBAG V2.0\n" + struct.pack("<II", 0, GB), 2 * GB, "over the limit of 268435456"),
    (DESCRIPTION, b"sensor {" * 10**5, None, DESCRIPTION),
]


@pytest.mark.parametrize(("name", "start", "size", "refusal"), CASES, ids=range(len(CASES)))
def test_refusal(tmp_path, name, start, size, refusal):
    if name.startswith("1."):
        (tmp_path / DESCRIPTION).touch()
    file = tmp_path / name
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("wb") as output:
        output.write(start)
        output.truncate(size)
    error = read(tmp_path).errors[0]
    file.unlink()
    assert str(file) in error
    assert refusal in error


def test_a_database_cannot_compute_for_ever(tmp_path):
    with sqlite3.connect(tmp_path / "a.db3") as database:
        database.executescript("""
            CREATE TABLE topics(id, name, type, serialization_format);
            CREATE VIEW messages AS WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id FROM n)
            SELECT id, 1 AS topic_id, 0 AS timestamp, '' AS data FROM n;""")
    assert "no ROS 2 bag" in read(tmp_path).errors[0]
