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
    simulate_radar_drive,
    start,
    sweep_file,
    trajectories,
    wait_until,
)

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="slurmd needs root")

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


def test_interruption_cancels_the_array(cluster, drive, tmp_path):
    gate = tmp_path / "gate"
    words = [scripted("slow", "gate", gate), "--methods=slow", "--executor=slurm"]
    harness = start("run", drive, *words, f"--out={tmp_path}/out", env=cluster)
    wait_until(gate.with_suffix(".reached").exists)
    harness.send_signal(signal.SIGINT)
    assert harness.wait() == -signal.SIGINT
    wait_until(lambda: not ask(cluster, "squeue", "--noheader"), patience_s=30)


def test_refused_submission_quotes_slurm(cluster, drive, tmp_path):
    words = ["--executor=slurm", "--partition=absent", f"--out={tmp_path}"]
    assert "invalid partition" in odobench("run", drive, *words, env=cluster, status=2).stderr
