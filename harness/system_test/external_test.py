import shlex
import sys

import pytest

from harness.system_test.support import (
    HELPER_FOLDER,
    odobench,
    processes_naming,
    results,
    rows,
    scripted,
    simulate_radar_drive,
)


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    return simulate_radar_drive(tmp_path_factory.mktemp("data"))


def test_each_fault_costs_only_its_own_run(drive, tmp_path):
    expected = {
        "fine": "ok",
        "crash": "the program ",
        "hang": "hung for 8 s",
        "garbage": "no EstimateBatch message",
        "nan": "NaN",
        "silent": "should be for the scan at",
    }
    flags = [scripted(fault, fault, tmp_path / "never") for fault in expected]
    flags += ["--external=absent=no-such-program", "--external=chatty=echo Hello"]
    flags += ["--methods=gmm", "--set=hang.timeout_s=8", f"--out={tmp_path}"]
    odobench("run", drive, *flags, status=1)

    table = {row["method"]: row for row in rows(tmp_path)}
    assert table["gmm"]["status"] == "ok"
    assert "status 127" in table["absent"]["status"]
    assert "nothing else to standard output" in table["chatty"]["status"]
    for folder, result in results(tmp_path).items():
        if (fault := result["method"]) in expected:
            assert expected[fault] in result["status"]
            assert f"about to {fault}" in (tmp_path / "runs" / folder / "stderr.txt").read_text()
    last_pose = (tmp_path / table["fine"]["trajectory"]).read_text().splitlines()[-1].split()
    assert float(last_pose[1]) == int(table["gmm"]["frames"]) - 1
    assert not processes_naming(tmp_path / "never")


@pytest.mark.parametrize(
    ("fault", "limit", "reason"),
    [
        ("hang", "--time_limit_s=1", "over the time limit of 1 s"),
        ("hoard", "--memory_limit_mb=300", "over the memory limit of 300 MB"),
    ],
)
def test_limits_stop_a_run_with_its_children(drive, tmp_path, fault, limit, reason):
    flag = scripted(fault, fault, tmp_path / "never")
    odobench("run", drive, flag, f"--methods={fault}", limit, f"--out={tmp_path}", status=1)
    assert reason in rows(tmp_path)[0]["status"]


def test_conformance_suite_runs_on_an_external_method():
    lines = odobench("conformance", scripted("blind", "fine"), status=1).stdout.splitlines()
    assert any("identical reruns" in line and line.endswith("ok") for line in lines)
    assert any("standing still" in line and "FAILED: it moved by" in line for line in lines)


def test_kiss_icp_adapter_follows_a_skewed_and_turned_lidar(tmp_path):
    odobench(
        "simulate", "--layout=mulran", "--length_m=12", "--sensors=ouster", f"--out={tmp_path}/in"
    )
    command = shlex.join([sys.executable, str(HELPER_FOLDER / "kiss_icp_method.py")])
    flags = [f"--external=kiss-icp={command}", "--methods=kiss-icp", f"--out={tmp_path}/out"]
    odobench("run", tmp_path / "in", *flags)
    (result,) = results(tmp_path / "out").values()
    assert result["scores"]["ate_m"] < 0.3 and result["scores"]["rpe_m"] < 0.2
    assert not result.get("diagnoses")
