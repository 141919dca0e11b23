"""Runs against real Slurm daemons, started here on loopback with a private configuration."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness.system_test.support import (
    ENVIRONMENT,
    odobench,
    results,
    scripted,
    simulate_lap,
    simulate_radar_drive,
    start,
    sweep_file,
    trajectories,
    wait_until,
)

pytestmark = pytest.mark.skipif(
    os.geteuid() != 0 or not Path("/usr/sbin/slurmd").exists(), reason="needs slurmd, and root"
)

CONFIG = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=3
KillWait=1
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=usual Nodes={host} Default=YES
PartitionName=chosen Nodes={host}
PartitionName=short Nodes={host} MaxTime=1
"""


def free_ports():
    with socket.socket() as one, socket.socket() as other:
        one.bind(("127.0.0.1", 0))
        other.bind(("127.0.0.1", 0))
        return one.getsockname()[1], other.getsockname()[1]


@pytest.fixture(scope="module")
def cluster():
    # A socket's path must be short, which Bazel's scratch folder is not.
    folder = Path(tempfile.mkdtemp(dir="/tmp"))
    folder.chmod(0o755)
    host = socket.gethostname().split(".")[0]
    (folder / "slurm.conf").write_text(CONFIG.format(host=host, ports=free_ports(), folder=folder))
    (folder / "munge.key").write_bytes(os.urandom(128))
    env = {**ENVIRONMENT, "SLURM_CONF": str(folder / "slurm.conf")}
    files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "log", "seed")]
    daemons = [
        subprocess.Popen(
            ["/usr/sbin/munged", "-F", "-f", f"--socket={folder}/munge.socket", *files]
        )
    ]
    try:
        wait_until((folder / "munge.socket").exists)
        daemons += [
            subprocess.Popen([f"/usr/sbin/{name}", "-D"], env=env)
            for name in ("slurmctld", "slurmd")
        ]
        wait_until(lambda: "idle" in ask(env, "sinfo", "--noheader", "--format=%t"))
        yield env
    finally:
        for daemon in reversed(daemons):
            daemon.kill()
            daemon.wait()
        shutil.rmtree(folder)


def ask(env, *words):
    return subprocess.run(words, env=env, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    return simulate_radar_drive(tmp_path_factory.mktemp("data"))


def test_more_runs_than_one_array_holds_equal_the_local_ones(cluster, drive, tmp_path):
    flag = sweep_file(tmp_path / "experiment.txtpb", drive, 5)
    odobench("run", flag, f"--out={tmp_path}/local")
    out = tmp_path / "on the 'cluster'"
    odobench("run", flag, f"--out={out}", "--executor=slurm", env=cluster)
    assert len(trajectories(out)) == 5
    assert trajectories(out) == trajectories(tmp_path / "local")
    assert (out / "report.html").exists()


def test_loops_and_maps_equal_the_local_ones(cluster, tmp_path):
    words = ["run", simulate_lap(tmp_path), scripted("mine", "circle"), "--loops", "--map"]
    words.append("--methods=mine,gmm")
    odobench(*words, f"--out={tmp_path}/local")
    odobench(*words, f"--out={tmp_path}/slurm", "--executor=slurm", env=cluster)
    for name in ("revised.tum", "loops.txt", "map.ply"):
        local, slurm = (
            [file.read_bytes() for file in sorted(tmp_path.glob(f"{out}/runs/*/{name}"))]
            for out in ("local", "slurm")
        )
        assert local and local == slurm
    assert "mine+loops" in (tmp_path / "slurm/leaderboard.md").read_text()


def test_cancelled_task_fails_alone_and_is_resumed(cluster, drive, tmp_path):
    gate, out = tmp_path / "gate", tmp_path / "out"
    words = ["run", drive, "--methods=gmm", scripted("slow", "gate", gate)]
    slurm = [
        "--executor=slurm",
        "--partition=chosen",
        "--time_limit_s=590",
        "--memory_limit_mb=900",
    ]
    harness = start(*words, *slurm, f"--out={out}", env=cluster)
    wait_until(lambda: gate.with_suffix(".reached").exists() and results(out))
    task, *resources = ask(
        cluster, "squeue", "--noheader", "--array", "--format=%i %P %l %m"
    ).split()
    assert resources == ["chosen", "10:00", "900M"]
    ask(cluster, "scancel", task)
    assert harness.wait() == 1
    status = {result["method"]: result["status"] for result in results(out).values()}
    assert status["gmm"] == "ok" and f"{task} CANCELLED" in status["slow"]

    gate.touch()
    assert "1 of 2 runs" in odobench(*words, *slurm, f"--out={out}", env=cluster).stderr
    odobench(*words, f"--out={tmp_path}/local")
    assert trajectories(out) == trajectories(tmp_path / "local")


FILTERS = {"SQUEUE_PARTITION": "chosen", "SQUEUE_NAMES": "other", "SCANCEL_PARTITION": "chosen"}


def queue(cluster):
    return ask(cluster, "squeue", "--noheader", "--array", "--format=%i %j").splitlines()


def with_wrappers(cluster, folder, **scripts):
    """An environment in which each named command first runs a piece of shell."""
    for name, script in scripts.items():
        (folder / name).write_text(f'#!/bin/bash\n{script}\nexec {shutil.which(name)} "$@"\n')
        (folder / name).chmod(0o755)
    return {**cluster, "PATH": f"{folder}:{cluster['PATH']}"}


def wait_for_line(harness, text):
    assert any(text in line for line in harness.stderr)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_job_outlives_the_harness(cluster, drive, tmp_path, ending):
    gate = tmp_path / "gate"
    words = [scripted("slow", "gate", gate), "--methods=slow", "--sbatch=--job-name=mine"]
    harness = start(
        "run", drive, *words, "--executor=slurm", f"--out={tmp_path}/out", env=cluster | FILTERS
    )
    wait_until(gate.with_suffix(".reached").exists)
    assert queue(cluster)[0].endswith(" mine")
    harness.send_signal(ending)
    assert harness.wait() == -ending
    wait_until(lambda: not queue(cluster), patience_s=30)


def test_held_job_is_explained_and_awaited_and_only_strays_are_cancelled(cluster, drive, tmp_path):
    out = tmp_path / "out"
    for folder in (out, tmp_path / "other"):
        script = folder / ".odobench-work/1/task.sh"
        script.parent.mkdir(parents=True)
        script.write_text("#!/bin/sh\n")
        ask(cluster, "sbatch", "--hold", f"--job-name={folder.name}", script)
    words = ["--methods=gmm", "--executor=slurm", "--sbatch=--hold", "--sbatch=--job-name=mine"]
    harness = start("run", drive, *words, f"--out={out}", env=cluster | FILTERS)
    wait_for_line(harness, "pending: JobHeldUser")
    jobs = {name: job for job, name in map(str.split, queue(cluster))}
    assert set(jobs) == {"mine", "other"}
    ask(cluster, "scancel", jobs["other"])
    ask(cluster, "scontrol", "release", jobs["mine"])
    assert harness.wait() == 0


def test_job_that_squeue_hides_has_not_ended(cluster, drive, tmp_path):
    env = with_wrappers(cluster, tmp_path, squeue="exit 0")
    words = ["--methods=gmm", "--executor=slurm", "--sbatch=--hold", f"--out={tmp_path}/out"]
    harness = start("run", drive, *words, env=env)
    wait_for_line(harness, "squeue does not list job")
    ask(cluster, "scontrol", "release", queue(cluster)[0].split()[0])
    assert harness.wait() == 0


def test_pending_job_that_is_cancelled_fails(cluster, drive, tmp_path):
    flag = sweep_file(tmp_path / "experiment.txtpb", drive, 3)
    words = ["--executor=slurm", "--sbatch=--hold", f"--out={tmp_path}/out"]
    harness = start("run", flag, *words, env=cluster)
    wait_for_line(harness, "JobHeldUser")
    ask(cluster, "scancel", "--me")
    assert harness.wait() == 1
    assert len(results(tmp_path / "out")) == 3


def test_job_on_another_cluster_is_followed_there(cluster, drive, tmp_path):
    # A second cluster needs slurmdbd, so wrappers hide this one behind the name "far".
    far = '[ "$1" = --clusters=far ] || exit 0; shift'
    env = with_wrappers(
        cluster,
        tmp_path,
        sbatch=f"""{shutil.which("sbatch")} "${{@/#--clusters=far/--parsable}}" """
        "| sed 's/$/;far/'; exit",
        squeue=f"{far}; echo CLUSTER: far",
        scancel=far,
    )
    words = ["--methods=gmm", "--executor=slurm", "--sbatch=--clusters=far", "--sbatch=--hold"]
    harness = start("run", drive, *words, f"--out={tmp_path}/out", env=env)
    wait_for_line(harness, "JobHeldUser")
    harness.terminate()
    harness.wait()
    assert not queue(cluster)


def test_job_that_can_never_start_is_cancelled_with_the_reason(cluster, drive, tmp_path):
    words = ["--executor=slurm", "--partition=short", "--time_limit_s=600", f"--out={tmp_path}"]
    errors = odobench("run", drive, *words, env=cluster, status=2).stderr
    assert "can never start (PartitionTimeLimit)" in errors and "--time_limit_s" in errors
    assert not queue(cluster)


@pytest.mark.parametrize(
    ("flags", "refusals", "arrays"),
    [([], 3, "0-2 0-1 0-0 0-1 0-0"), (["--max_submitted=2"], 0, "0-1 0-0")],
)
def test_arrays_stay_under_a_limit_on_submitted_jobs(
    cluster, drive, tmp_path, flags, refusals, arrays
):
    # MaxSubmitJobs needs slurmdbd too.
    log = tmp_path / "arrays"
    sbatch = f"""
        [[ "$*" =~ --array=([0-9-]+) ]] && echo ${{BASH_REMATCH[1]}} >> {log}
        if [ $(wc -l < {log}) -le {refusals} ]; then
          echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
          exit 1
        fi"""
    env = with_wrappers(cluster, tmp_path, sbatch=sbatch)
    flag = sweep_file(tmp_path / "experiment.txtpb", drive, 3)
    odobench("run", flag, "--executor=slurm", *flags, f"--out={tmp_path}/out", env=env)
    assert log.read_text().split() == arrays.split()
    assert len(trajectories(tmp_path / "out")) == 3


def test_flag_that_would_hide_the_jobs_is_refused(drive, tmp_path):
    words = ["--executor=slurm", "--sbatch=--array=1-9", f"--out={tmp_path}"]
    assert "--max_submitted" in odobench("run", drive, *words, status=2).stderr


def test_refused_submission_quotes_slurm(cluster, drive, tmp_path):
    words = ["--executor=slurm", "--partition=absent", f"--out={tmp_path}"]
    assert "invalid partition" in odobench("run", drive, *words, env=cluster, status=2).stderr
