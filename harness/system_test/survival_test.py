"""Finished results stay whole, and nothing half-written is taken for whole, come what may."""

import os
import random
import shlex
import shutil
import signal
import subprocess
import time
from types import SimpleNamespace

import pytest

from harness.system_test.support import (
    PROGRAM,
    odobench,
    processes_naming,
    results,
    rows,
    scripted,
    simulate_radar_drive,
    start,
    sweep_file,
    trajectories,
    wait_until,
)

RUNS = 6


def scores(out):
    return {name: result["scores"] for name, result in results(out).items()}


def result_times(out):
    return {path.parent.name: path.stat().st_mtime_ns for path in out.glob("runs/*/result.json")}


@pytest.fixture(scope="module")
def calm(tmp_path_factory):
    """An undisturbed experiment."""
    folder = tmp_path_factory.mktemp("calm")
    data = simulate_radar_drive(folder / "data")
    flag = sweep_file(folder / "experiment.txtpb", data, RUNS)
    began = time.monotonic()
    odobench("run", flag, f"--out={folder}/out", "--jobs=1", "--threads=1")
    return SimpleNamespace(
        data=data, flag=flag, out=folder / "out", seconds=time.monotonic() - began
    )


def assert_whole(out, calm):
    assert scores(out).items() <= scores(calm.out).items()
    assert trajectories(out).items() <= trajectories(calm.out).items()
    assert {path.name for path in out.glob("runs/*")} == set(scores(out)) == set(trajectories(out))


def test_rerun_redoes_only_what_changed(calm, tmp_path):
    data, out = shutil.copytree(calm.data, tmp_path / "data"), tmp_path / "out"
    program = shutil.copy(PROGRAM, tmp_path / "odobench")

    def redone(*flags):
        before = result_times(out)
        words = [program, "run", data, "--methods=gmm,icp", f"--out={out}", *flags]
        subprocess.run(words, check=True, capture_output=True)
        assert len(rows(out)) == 2
        changed = result_times(out).items() - before.items()
        return {results(out)[name]["method"] for name, _ in changed}

    assert redone() == {"gmm", "icp"}
    assert redone("--threads=2", "--jobs=1") == set()
    (option, value), *_ = (
        (name, value)
        for result in results(out).values()
        for name, value in result["options"].items()
        if result["method"] == "gmm" and "iterations" in name
    )
    assert redone(f"--set=gmm.{option}={int(value) + 1}") == {"gmm"}
    assert redone() == {"gmm"}
    os.utime(max(data.rglob("*.pcd")))
    assert redone() == {"gmm", "icp"}
    os.chmod(program, 0o755)
    with open(program, "ab") as file:
        file.write(b"another build")
    assert redone() == {"gmm", "icp"}
    min(out.glob("runs/*/trajectory.tum")).unlink()
    assert len(redone()) == 1


def test_failure_does_not_destroy_an_earlier_good_result(calm, tmp_path):
    data = shutil.copytree(calm.data, tmp_path / "data")
    odobench("run", data, "--methods=gmm", f"--out={tmp_path}")
    (good,) = trajectories(tmp_path).values()
    sorted(data.rglob("*.pcd"))[9].write_text("damaged")
    odobench("run", data, "--methods=gmm", f"--out={tmp_path}", status=1)
    assert [path.read_bytes() for path in tmp_path.glob("superseded/*/trajectory.tum")] == [good]


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGKILL])
def test_interruption_keeps_finished_runs_and_leaves_no_process(calm, tmp_path, signal_number):
    gate, out = tmp_path / "gate", tmp_path / "out"
    words = ["run", calm.data, "--methods=gmm", scripted("slow", "gate", gate), f"--out={out}"]
    harness = start(*words, "--jobs=1")
    wait_until(gate.with_suffix(".reached").exists)
    finished = result_times(out)
    assert len(finished) == 1 and len(processes_naming(gate)) >= 3
    harness.send_signal(signal_number)
    assert harness.wait() == -signal_number
    wait_until(lambda: not processes_naming(tmp_path))

    gate.touch()
    assert "1 of 2 runs are already finished" in odobench(*words).stderr
    assert finished.items() < result_times(out).items()


@pytest.mark.parametrize("seed", range(20))
def test_kill_at_any_moment_changes_no_score(calm, tmp_path, seed):
    harness = start("run", calm.flag, f"--out={tmp_path}", "--jobs=1")
    time.sleep(random.Random(seed).uniform(0, calm.seconds))
    harness.kill()
    harness.wait()
    wait_until(lambda: not processes_naming(tmp_path))
    assert_whole(tmp_path, calm)
    finished = result_times(tmp_path)

    odobench("run", calm.flag, f"--out={tmp_path}", "--threads=2", "--jobs=2")
    assert finished.items() <= result_times(tmp_path).items()
    assert scores(tmp_path) == scores(calm.out)
    assert trajectories(tmp_path) == trajectories(calm.out)


def test_two_harnesses_share_one_folder(calm, tmp_path):
    harnesses = [start("run", calm.flag, f"--out={tmp_path}") for _ in range(2)]
    logs = "".join(harness.communicate()[1] for harness in harnesses)
    assert [harness.returncode for harness in harnesses] == [0, 0]
    assert logs.count(": ok") == RUNS
    assert scores(tmp_path) == scores(calm.out) and len(rows(tmp_path)) == RUNS


def test_full_disk_is_named_and_the_rerun_completes(calm, tmp_path):
    private_mounts = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c"]
    if subprocess.run([*private_mounts, f"mount -t tmpfs none {tmp_path}"]).returncode != 0:
        pytest.skip("cannot mount a small file system here")
    (tmp_path / "small").mkdir()
    pages = sum(-(-path.stat().st_size // 4096) for path in calm.out.glob("runs/*/*"))
    run = shlex.join([str(PROGRAM), "run", calm.flag, "--out=small/out", "--jobs=1"])
    script = f"""mount -t tmpfs -o size={4 * (pages * 2 // 3)}k none small
                 {run}; echo "status $?"; cp -a small/out out"""
    done = subprocess.run([*private_mounts, script], cwd=tmp_path, capture_output=True, text=True)
    assert "status 1" in done.stdout and "No space left on device" in done.stderr

    out = tmp_path / "out"
    good = [name for name, result in results(out).items() if result["status"] == "ok"]
    assert 0 < len(good) < RUNS
    assert all(trajectories(out)[name] == trajectories(calm.out)[name] for name in good)
    assert f"{len(good)} of {RUNS} runs" in odobench("run", calm.flag, f"--out={out}").stderr
    assert scores(out) == scores(calm.out)
