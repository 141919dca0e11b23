"""Times how long Chromium takes to open reports of 500 runs of 9,000 poses.

usage: bazel build //reports/testing:write_example_report
       tools/python reports/testing/time_opening.py
"""

import subprocess
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

WRITER = Path(__file__).parents[2] / "bazel-bin/reports/testing/write_example_report"
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def measure(browser: Browser, sequences: int, methods: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([WRITER, folder, str(sequences), str(methods)], check=True)
        report = Path(folder, "report.html")
        page = browser.new_page()
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        start_s = time.monotonic()
        page.goto(report.as_uri(), timeout=0)
        page.evaluate(PAINTED)
        wall_s = time.monotonic() - start_s
        metrics = {m["name"]: m["value"] for m in session.send("Performance.getMetrics")["metrics"]}
        page.close()
        return (
            f"{sequences} sequences x {methods} methods: {report.stat().st_size / 1e6:.1f} MB, "
            f"painted after {wall_s:.2f} s, of which {metrics['TaskDuration']:.2f} s on the CPU"
        )


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path="/usr/bin/chromium")
        for sequences, methods in [(50, 10), (500, 1), (1, 500)]:
            print(measure(browser, sequences, methods))


if __name__ == "__main__":
    main()
