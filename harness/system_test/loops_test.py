"""Loops, maps and the ranking without truth, from the command line to the browser."""

import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

from harness.system_test.support import (
    PROGRAM,
    odobench,
    results,
    rows,
    scripted,
    simulate_lap,
    trajectories,
)

CHROMIUM = shutil.which("chromium")


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    return simulate_lap(folder, "--layout=oxford", "--sensors=radar")


def run(drive, out, *flags, **options):
    return odobench("run", drive, "--methods=cfear,ransac", *flags, f"--out={out}", **options)


@pytest.fixture(scope="module")
def out(drive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    assert "with loops closed" in run(drive, folder, "--loops", "--map").stdout
    return folder


def folder_of(out: Path, method: str) -> Path:
    (folder,) = out.glob(f"runs/*.{method}")
    return folder


def test_each_method_gets_a_second_row_from_its_one_run(drive, out, tmp_path):
    by_method = {row["method"]: row for row in rows(out)}
    assert list(by_method) == ["cfear", "cfear+loops", "ransac", "ransac+loops"]
    assert len(results(out)) == 2
    online, closed = by_method["ransac"], by_method["ransac+loops"]
    assert float(closed["ate_m"]) < float(online["ate_m"])
    assert closed["online_ate_m"] == online["ate_m"]
    assert closed["loop_precision_percent"] == "100"
    assert float(closed["loop_recall_percent"]) >= 80
    assert float(closed["cpu_ms_per_frame"]) > float(online["cpu_ms_per_frame"])
    assert (out / closed["trajectory"]) == folder_of(out, "ransac") / "revised.tum"
    assert float(online["proxy_gap_m"]) > float(by_method["cfear"]["proxy_gap_m"])

    run(drive, tmp_path)
    assert trajectories(tmp_path) == trajectories(out)
    assert [row["method"] for row in rows(tmp_path)] == ["cfear", "ransac"]


def test_the_rows_survive_resuming_and_reporting_again(drive, out, tmp_path):
    before = (out / "leaderboard.md").read_text()
    assert "2 of 2 runs are already finished" in run(drive, out, "--loops", "--map").stderr
    odobench("report", out, f"--out={tmp_path}")
    assert (out / "leaderboard.md").read_text() == before
    assert (tmp_path / "leaderboard.md").read_text() == before
    online, closed = before.split("with loops closed")
    assert "+loops" not in online
    assert "cfear+loops" in closed


def test_the_image_shows_the_cloud_at_its_scale_and_origin(out):
    folder = folder_of(out, "cfear")
    scale = dict(line.split(": ") for line in (folder / "map.yaml").read_text().splitlines())
    origin_m = np.array(scale["origin"].strip("[]").split(","), dtype=float)[:2]
    image = np.asarray(Image.open(folder / scale["image"]))
    body = (folder / "map.ply").read_bytes().split(b"end_header\n", 1)[1]
    points_m = np.frombuffer(body, "<f4").reshape(-1, 4)[:, :2]
    column, row = ((points_m - origin_m) // float(scale["resolution"])).astype(int).T
    drawn = np.zeros(image.shape, bool)
    drawn[image.shape[0] - 1 - row, column] = True
    assert len(points_m) > 1000
    assert np.array_equal(drawn, image < 255)


def test_a_map_that_cannot_be_written_costs_no_result_and_is_made_up_for(drive, out, tmp_path):
    def limit_files() -> None:
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        size = (folder_of(out, "cfear") / "map.ply").stat().st_size - 1
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    words = ["run", drive, "--methods=cfear", "--loops", "--map", f"--out={tmp_path}"]
    # The page may not fit either, which is an error of its own.
    done = subprocess.run(
        [PROGRAM, *words], capture_output=True, text=True, preexec_fn=limit_files, check=False
    )
    assert "map.ply: cannot write" in " ".join(done.stdout.split())
    assert [row["status"] for row in rows(tmp_path)] == ["ok", "ok"]
    assert not (folder_of(tmp_path, "cfear") / "map.ply").exists()
    odobench(*words)
    assert (folder_of(tmp_path, "cfear") / "map.ply").exists()


def test_without_truth_a_proxy_gives_the_true_order(drive, out, tmp_path):
    shutil.copytree(drive, tmp_path / "drive", ignore=shutil.ignore_patterns("gt"))
    said = run(tmp_path / "drive", tmp_path / "out").stdout
    assert "Ranked by a proxy" in said
    assert "drift" not in said.lower()
    cfear, ransac = rows(tmp_path / "out")
    assert cfear["drift_percent"] == cfear["ate_m"] == ""
    assert float(cfear["proxy_misfit_percent"]) < float(ransac["proxy_misfit_percent"])
    assert cfear["proxy_misfit_percent"] == rows(out)[0]["proxy_misfit_percent"]
    assert float(rows(out)[0]["ate_m"]) < float(rows(out)[2]["ate_m"])


def test_an_external_method_gets_loops_and_a_map(tmp_path):
    lap, out = simulate_lap(tmp_path), tmp_path / "out"
    words = [scripted("mine", "circle"), "--methods=mine", "--loops", "--map"]
    odobench("run", lap, *words, f"--out={out}")
    online, closed = rows(out)
    assert closed["method"] == "mine+loops" and closed["loop_precision_percent"] == "100"
    assert float(closed["ate_m"]) < float(online["ate_m"]) / 3
    assert (folder_of(out, "mine") / "map.ply").stat().st_size > 1000


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
def test_the_page_shows_the_map_with_both_trajectories_and_the_loops(out):
    with sync_playwright() as playwright:
        # Chromium's socket needs a shorter path than the sandbox's temporary folder has.
        environment = {**os.environ, "TMPDIR": "/tmp"}
        page = playwright.chromium.launch(executable_path=CHROMIUM, env=environment).new_page()
        page.set_default_timeout(120_000)
        complaints = []
        page.on("console", lambda message: complaints.append(message.text))
        page.goto((out / "report.html").as_uri())
        page.locator(".board", has_text="with loops closed").locator("th a").click()
        card = page.locator(".sequence", has_text="with loops closed")
        view = card.locator(".map", has_text="ransac+loops")
        assert view.locator("[data-pen]").count() == 4
        image, path = (view.locator(part).first.bounding_box() for part in ["image", "[data-pen]"])
        assert image is not None
        assert path is not None
        assert image["x"] < path["x"] < path["x"] + path["width"] < image["x"] + image["width"]
        card.get_by_label("before closing loops").uncheck()
        assert view.locator("[data-pen]:visible").count() == 3
        assert complaints == []
