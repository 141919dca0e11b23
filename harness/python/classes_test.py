"""Methods and datasets that are Python classes."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import odobench
import pytest
from odobench import Error, Estimate, Kind, _registry
from odobench._code_version import code_version

from harness.python.testing import command, feed, program, python, rows, simulate_radar_drive

(README_EXAMPLE,) = re.findall(r"```python\n(.*?)```", Path("README.md").read_text(), re.S)
README_METHOD = README_EXAMPLE[: README_EXAMPLE.index("print(")]
HELPER = Path("harness/external/python/odobench_method.py").absolute()


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    return simulate_radar_drive(tmp_path_factory.mktemp("drive"))


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Cruise(odobench.Method):
    """Drives straight on."""

    inputs = [Kind.AUTOMOTIVE_RADAR]
    step_m = odobench.option(1.0, "For each scan.", at_least=0)
    scans = 0

    def add_frame(self, frame):
        pose = np.eye(4)
        pose[0, 3] = self.step_m * self.scans
        self.scans += 1
        return [Estimate(frame.stamp_ns, pose)]


def test_the_readmes_method_is_ranked_and_conforms(drive):
    script = README_EXAMPLE.replace("~/data/nuscenes", str(drive))
    done = python("-c", script + "assert set(odobench.conformance(Doppler).values()) == {'ok'}")
    assert "Doppler" in done.stdout
    row = rows(Path("odobench-out"))[0]
    assert row["method"] == "Doppler" and float(row["ate_m"]) < 0.5


def test_conformance_catches_a_wrong_method():
    assert "it moved by" in odobench.conformance(Cruise)["reverse"]


def test_one_class_runs_in_process_by_hand_and_as_a_program(drive):
    shutil.copy(HELPER, ".")
    source = README_METHOD.replace("import odobench", "import odobench_method as odobench")
    Path("mine.py").write_text(source + "if __name__ == '__main__':\n    odobench.serve(Doppler)\n")
    script = f"""
import numpy as np, odobench
from mine import Doppler
inside, outside = odobench.run(
    {str(drive)!r},
    methods=[Doppler],
    external={{"outside": {shlex.join([sys.executable, "mine.py"])!r}}},
    set={{"Doppler.noise_m_per_s": 0.3, "outside.arguments": "--noise_m_per_s=0.3"}},
)
assert np.array_equal(inside.trajectory.poses, outside.trajectory.poses)
(sequence,) = odobench.find({str(drive)!r})
for noise, is_same in ((0.3, True), (0.1, False)):
    odometry = odobench.create(Doppler, sequence.rig, noise_m_per_s=noise)
    poses = [e.world_from_body for f in sequence.frames() for e in odometry.add_frame(f)]
    assert np.allclose(poses, inside.trajectory.poses, rtol=0, atol=1e-8) == is_same
"""
    python("-c", script)


def test_options_are_swept_checked_and_stored(drive):
    results = odobench.run(drive, methods=[Cruise], sweep={"Cruise.step_m": [0.5, 2]})
    assert [(r.method, r.options, r.trajectory.poses[1, 0, 3]) for r in results] == [
        ("Cruise[step_m=0.5]", {"step_m": "0.5"}, 0.5),
        ("Cruise[step_m=2]", {"step_m": "2"}, 2),
    ]
    with pytest.raises(Error, match="step_m is -1 but must be at least 0"):
        odobench.run(drive, methods=[Cruise], set={Cruise: {"step_m": -1}})
    with pytest.raises(Error, match="did you mean 'step_m'"):
        odobench.create(Cruise, odobench.find(drive)[0].rig, step=1)
    with pytest.raises(Error, match="unknown method 'Cruise'"):
        odobench.run(drive, methods="Cruise")


def test_a_registered_class_serves_an_experiment_file(drive, monkeypatch):
    monkeypatch.setattr(_registry, "_registered", {})

    @odobench.register
    class Slow(Cruise):
        step_m = 0.25

    Path("sweep.txtpb").write_text('option_sets { method: "Slow" label: "a" }')
    (result,) = odobench.run(drive, experiment="sweep.txtpb")
    assert (result.method, result.trajectory.poses[1, 0, 3]) == ("Slow[a]", 0.25)


SCRIPT = """
import numpy as np, odobench, helper
GAINS = {"x": 1.0}
def shift(): return GAINS["x"] * helper.SCALE + 0
class Mine(odobench.Method):
    inputs = [odobench.Kind.AUTOMOTIVE_RADAR]
    def add_frame(self, frame):
        pose = np.eye(4)
        pose[0, 3] = shift() * 1 if frame.sensor not in {"a", "b", "c"} else 0
        return [odobench.Estimate(frame.stamp_ns, pose)]
print(odobench.run(DRIVE, methods=[Mine], frames="0:2")[0].trajectory.poses[1, 0, 3])
"""


def test_an_edit_makes_runs_stale_and_nothing_else_does(drive):
    files = {"mine.py": SCRIPT.replace("DRIVE", repr(str(drive))), "helper.py": "SCALE = 1"}
    for name, old, new, x_m, is_repeated in [
        ("mine.py", "", "", 1, True),
        ("mine.py", "GAINS =", "# A comment.\nunrelated = 3\nGAINS =", 1, False),
        ("mine.py", "shift() * 1", "shift() * 2", 2, True),
        ("mine.py", "SCALE + 0", "SCALE + 1", 4, True),
        ("mine.py", '"x": 1.0', '"x": 2.0', 6, True),
        ("helper.py", "1", "2", 10, True),
    ]:
        files[name] = files[name].replace(old, new, 1)
        for each, text in files.items():
            Path(each).write_text(text)
        done = python("mine.py")
        assert (float(done.stdout), "already finished" not in done.stderr) == (x_m, is_repeated)


def test_an_exception_or_a_crash_fails_its_own_run_alone(drive, capfd):
    class Raises(Cruise):
        def add_frame(self, frame):
            return super().add_frame(frame) if self.scans < 3 else [1 / 0]

    class Dies(Cruise):
        def add_frame(self, frame):
            os._exit(9)

    raises, dies, gmm = odobench.run(drive, methods=[Raises, Dies, "gmm"])
    assert gmm.ok and "exited with status 9" in dies.status
    assert re.search(r"ZeroDivisionError.*classes_test.py:\d+, in add_frame", raises.status)
    assert "else [1 / 0]" in raises.stderr and "else [1 / 0]" in capfd.readouterr().err
    assert len(raises.trajectory) == 3 and raises.row["ate_m"] is None
    (sequence,) = odobench.find(drive)
    with pytest.raises(ZeroDivisionError):
        feed(odobench.create(Raises, sequence.rig), sequence.frames())


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda ns: None, "must return a list of Estimate"),
        (lambda ns: [Estimate(ns, np.eye(3))], "must be 4 x 4"),
        (lambda ns: [Estimate(ns, np.diag([2, 2, 2, 1]))], "must be a rotation"),
        (lambda ns: [Estimate(ns, np.diag([1, -1, 1, 1]))], "must be a rotation"),
        (lambda ns: [Estimate(ns, np.eye(4) + np.eye(4, k=-3))], "transposed"),
        (lambda ns: [Estimate(ns, np.full((4, 4), np.nan))], "NaN"),
        (lambda ns: [Estimate(ns + 1, np.eye(4))], "should be for the scan at"),
        (lambda ns: [], "no estimate for its last"),
    ],
)
def test_a_bad_answer_is_refused(drive, answer, words):
    class Bad(Cruise):
        def add_frame(self, frame):
            return answer(frame.stamp_ns)

    (sequence,) = odobench.find(drive)
    with pytest.raises((ValueError, TypeError), match=words):
        feed(odobench.create(Bad, sequence.rig), sequence.frames())


def test_a_bad_class_is_refused(drive):
    for members, words in [
        ({"name": "gmm"}, "is taken"),
        ({"name": "a,b"}, "must be of letters"),
        ({"inputs": []}, "needs `inputs`"),
        ({"inputs": [Kind.IMU]}, "Bad: "),
        ({"step_m": -1}, "at least 0"),
        ({"generator": (x for x in ())}, "cannot be sent"),
    ]:
        with pytest.raises(Error, match=words):
            odobench.run(drive, methods=[type("Bad", (Cruise,), members)])


def test_a_revision_reaches_the_result_and_the_hand(drive):
    map_m = np.arange(12.0).reshape(4, 3)

    class Hindsight(Cruise):
        def __init__(self):
            self.stamps_ns = []

        def add_frame(self, frame):
            self.stamps_ns.append(frame.stamp_ns)
            return super().add_frame(frame)

        def revise(self):
            turned = np.diag([-1.0, -1, 1, 1])
            loop = odobench.Loop(self.stamps_ns[0], self.stamps_ns[-1], turned)
            return odobench.Revision([Estimate(ns, turned) for ns in self.stamps_ns], [loop], map_m)

    (result,) = odobench.run(drive, methods=[Hindsight])
    (sequence,) = odobench.find(drive)
    feed(odometry := odobench.create(Hindsight, sequence.rig), sequence.frames())
    by_hand = odometry.revise()
    assert result.revised.poses[-1, 0, 0] == by_hand.trajectory[-1].world_from_body[0, 0] == -1
    for revision in (result, by_hand):
        np.testing.assert_array_equal(revision.map_m, map_m)
        (loop,) = revision.loops
        assert loop.later_stamp_ns == result.trajectory.stamps_ns[-1]
        assert loop.earlier_from_later[1, 1] == -1


def test_a_class_gets_loops_and_a_map():
    def on_circle(seconds, radius_m):
        yaw = 10 * seconds / radius_m
        cos, sin = np.cos(yaw), np.sin(yaw)
        pose = np.eye(4)
        pose[:2] = [[cos, -sin, 0, radius_m * sin], [sin, cos, 0, radius_m * (1 - cos)]]
        return pose

    class TooTight(Cruise):
        start_ns = None

        def add_frame(self, frame):
            self.start_ns = self.start_ns or frame.stamp_ns
            pose = on_circle(1e-9 * (frame.stamp_ns - self.start_ns), 24.75)
            return [Estimate(frame.stamp_ns, pose)]

    np.savetxt("route.txt", [on_circle(step / 10, 25)[:3].ravel() for step in range(200)])
    program("simulate", "--layout=nuscenes", "--sensors=RADAR_FRONT", "--route=route.txt")
    online, closed = odobench.run("simulated", methods=[TooTight], loops=True, map=True)
    assert closed.method == "TooTight+loops" and online.loops and len(online.map_m) > 100
    assert closed.row["ate_m"] < online.row["ate_m"] / 3


DATASET = '''
import numpy as np, odobench

class Posts(odobench.Dataset):
    """A drive past posts, whose speed is all that its file holds."""
    file_extensions = [".speed"]
    simulated = True
    scans = odobench.option(20, above=1)

    def rig(self):
        mount = np.eye(4)
        mount[0, 3] = 3
        return [odobench.sensor("front", odobench.Kind.AUTOMOTIVE_RADAR, 10, mount)]

    def truth(self):
        poses = np.tile(np.eye(4), (self.scans, 1, 1))
        poses[:, 0, 3] = float(self.path.read_text()) * np.arange(self.scans) / 10
        return odobench.Trajectory(np.arange(1, self.scans + 1) * 10**8, poses)

    def frames(self):
        speed, truth = float(self.path.read_text()), self.truth()
        posts = np.random.default_rng(0).uniform([30, -30, 0], [60, 30, 0], (40, 3))
        for stamp_ns, pose in zip(truth.stamps_ns, truth.poses):
            seen = posts - pose[:3, 3]
            yield odobench.targets_frame(
                stamp_ns, "front", seen, -speed * seen[:, 0] / np.linalg.norm(seen, axis=1),
                sigma_range_m=0.1, sigma_azimuth_rad=0.01, sigma_doppler_m_per_s=0.1,
            )
'''


def test_a_dataset_class_is_found_read_run_and_resumed(capfd):
    exec(DATASET, cell := {"__name__": "__main__"})
    posts = cell["Posts"]
    Path("road.speed").write_text("5")
    (sequence,) = odobench.find(".", datasets=posts, set={"Posts.scans": 7})
    assert (sequence.name, len(list(sequence.frames())), len(sequence.truth)) == ("road", 7, 7)

    def end_m():
        (result,) = odobench.run(".", datasets=[posts], methods="gmm", frames="5:", threads=2)
        assert result.simulated and result.row["ate_m"] < 0.01
        return result.trajectory.poses[-1, 0, 3]

    assert end_m() == end_m() == pytest.approx(7, abs=0.02)
    assert capfd.readouterr().err.count("already finished") == 1
    Path("road.speed").write_text("10")
    assert end_m() == pytest.approx(14, abs=0.02)
    Path("road.speed").write_text("fast")
    with pytest.raises(Error, match="road.speed: Posts: ValueError: could not convert"):
        odobench.find(".", datasets=posts)


def test_classes_can_be_built_on_the_library(drive):
    class Halved(odobench.Dataset):
        def __init__(self, path):
            (self.whole,) = odobench.find(path)

        def rig(self):
            return self.whole.rig

        def frames(self):
            return list(self.whole.frames())[::2]

    class Wrapper(odobench.Method):
        inputs = [Kind.AUTOMOTIVE_RADAR]

        def __init__(self, rig):
            self.inner = odobench.create("gmm", rig)

        def add_frame(self, frame):
            return self.inner.add_frame(frame)

    wrapper, gmm = odobench.run(drive, methods=[Wrapper, "gmm"], datasets=Halved, threads=2)
    stamps_ns = [frame.stamp_ns for frame in odobench.find(drive)[0].frames()]
    assert gmm.trajectory.stamps_ns.tolist() == stamps_ns[::2]
    np.testing.assert_allclose(wrapper.trajectory.poses, gmm.trajectory.poses, atol=1e-8)


def test_the_version_follows_a_packages_modules_whichever_are_imported(tmp_path, monkeypatch):
    Path("tools_of_mine").mkdir()
    for name, text in {"__init__": "", "a": "from . import b", "b": "", "c": "", "d": ""}.items():
        Path(f"tools_of_mine/{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    source = """
import tools_of_mine.a
class Mine:
    def add_frame(self):
        from tools_of_mine import c
        return tools_of_mine.a
"""
    exec(source, cell := {"__name__": "__main__"})
    versions = [code_version(cell["Mine"])]
    exec("import tools_of_mine.d", {})
    for name in "dcb":
        Path(f"tools_of_mine/{name}.py").write_text("x = 1")
        versions.append(code_version(cell["Mine"]))
    assert versions[0] == versions[1] and len(set(versions)) == 3


def test_an_installed_package_adds_both_to_the_command(tmp_path, monkeypatch):
    site = tmp_path / "site-packages"
    (site / "lab-1.0.dist-info").mkdir(parents=True)
    (site / "lab.py").write_text(README_METHOD + DATASET)
    (site / "lab-1.0.dist-info/METADATA").write_text("Name: lab\nVersion: 1.0\n")
    (site / "lab-1.0.dist-info/entry_points.txt").write_text(
        "[odobench.methods]\ndoppler-lab = lab:Doppler\nbroken = absent:Method\n"
        "[odobench.datasets]\nposts = lab:Posts\n"
    )
    monkeypatch.setenv("PYTHONPATH", f"{os.environ['PYTHONPATH']}:{site}")
    Path("road.speed").write_text("5")
    listed = command("list")
    assert "doppler-lab" in listed.stdout and "A drive past posts" in listed.stdout
    assert "'broken' is left out: ModuleNotFoundError" in listed.stderr
    assert "Must be above 0" in command("options", "doppler-lab").stdout
    assert re.search("fits: .*doppler-lab", command("inspect", "road.speed").stdout)
    command("conformance", "doppler-lab")
    done = command("run", "road.speed", "--methods=doppler-lab", "--set=posts.scans=9")
    assert "broken" not in done.stderr
    (row,) = rows(Path("odobench-out"))
    assert row["frames"] == "9" and float(row["ate_m"]) < 1e-6


@pytest.mark.parametrize("part", _registry.OPTIONAL_PARTS.values(), ids=lambda part: part.name)
def test_the_program_gives_the_line_that_installs_an_optional_part(drive, part):
    words = [part.name] if part.noun == "command" else ["run", drive, f"--{part.noun}s={part.name}"]
    done = program(*words)
    assert done.returncode == 2 and 'pip install "odobench[' in done.stderr
