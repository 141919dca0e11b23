"""Other people's loaders open the simulated drives, and find scans and truth in agreement."""

import subprocess

import numpy as np
import pykitti
from kiss_icp.datasets.mulran import MulranDataset
from nuscenes.nuscenes import NuScenes
from nuscenes.utils.data_classes import LidarPointCloud, RadarPointCloud
from nuscenes.utils.geometry_utils import transform_matrix
from pyquaternion import Quaternion
from scipy.spatial import cKDTree


def simulate(layout, folder, *flags):
    command = ["harness/harness", "simulate", f"--layout={layout}", "--length_m=1", "--jobs=1"]
    subprocess.run([*command, f"--out={folder}", *flags], check=True)


def moved(pose, points):
    return points[:, :3] @ pose[:3, :3].T + pose[:3, 3]


def assert_aligned_by(first_from_later, first, later):
    """The truth lays the later sweep's walls on the first's, and its inverse does not."""
    walls = later[(later[:, 2] > 0.2) & (np.linalg.norm(later[:, :3], axis=1) < 20)][::10]
    tree = cKDTree(first[:, :3])

    def share_near(pose):
        return np.mean(tree.query(moved(pose, walls), distance_upper_bound=0.3)[0] < 0.3)

    assert np.linalg.norm(first_from_later[:3, 3]) > 5
    # The rest was hidden from the first sweep, or has moved.
    assert share_near(first_from_later) > 0.5
    assert share_near(np.linalg.inv(first_from_later)) < 0.75 * share_near(first_from_later)


def test_pykitti(tmp_path):
    simulate("kitti", tmp_path)
    drive = pykitti.odometry(str(tmp_path), "91")
    assert len(drive.poses) == len(drive.timestamps) == len(drive.velo_files)
    camera_from_lidar = drive.calib.T_cam0_velo
    step = np.linalg.inv(camera_from_lidar) @ drive.poses[8] @ camera_from_lidar
    assert_aligned_by(step, drive.get_velo(0), drive.get_velo(8))


def test_kiss_icp_mulran_loader(tmp_path):
    simulate("mulran", tmp_path, "--sensors=ouster")
    drive = MulranDataset(tmp_path / "Simulated1")
    (first, times), (later, _) = drive[0], drive[8]
    assert len(times) == len(first) == 64 * 1024
    assert_aligned_by(drive.gt_poses[8], first, later)


def test_nuscenes_devkit(tmp_path):
    simulate("nuscenes", tmp_path)
    tables = NuScenes("v1.0-mini", str(tmp_path), verbose=False)
    first_sample = tables.get("sample", tables.scene[0]["first_sample_token"])
    assert all(len(sample["data"]) == 6 for sample in tables.sample)

    def world_from_sensor(row):
        ego, mount = (
            transform_matrix(pose["translation"], Quaternion(pose["rotation"]))
            for pose in (
                tables.get("ego_pose", row["ego_pose_token"]),
                tables.get("calibrated_sensor", row["calibrated_sensor_token"]),
            )
        )
        return ego @ mount

    def load(kind, row):
        return kind.from_file(str(tmp_path / row["filename"])).points.T

    first = later = tables.get("sample_data", first_sample["data"]["LIDAR_TOP"])
    for _ in range(14):
        later = tables.get("sample_data", later["next"])
    step = np.linalg.inv(world_from_sensor(first)) @ world_from_sensor(later)
    sweep = load(LidarPointCloud, first)
    assert_aligned_by(step, sweep, load(LidarPointCloud, later))

    # Seen from above, most near targets of each radar lie on something that the lidar sees.
    obstacles = cKDTree(moved(world_from_sensor(first), sweep[sweep[:, 2] > -1.3])[:, :2])
    distances = []
    for channel, token in first_sample["data"].items():
        if channel.startswith("RADAR"):
            row = tables.get("sample_data", token)
            targets = load(RadarPointCloud, row)
            assert np.median(np.hypot(targets[:, 8], targets[:, 9])) < 0.4  # vx_comp, vy_comp
            near = targets[np.hypot(targets[:, 0], targets[:, 1]) < 25]
            distances.extend(obstacles.query(moved(world_from_sensor(row), near)[:, :2])[0])
    assert np.median(distances) < 0.6
