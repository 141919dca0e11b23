"""Totals the test cases in Bazel's logs: Bazel itself counts a skipped case as passed."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    if case.find("failure") is not None or case.find("error") is not None:
        return "failed"
    return "passed" if case.find("skipped") is None else "skipped"


def main(logs: Path) -> None:
    counts = Counter(
        outcome(case)
        for report in logs.rglob("test.xml")
        for case in ElementTree.parse(report).iter("testcase")
    )
    print(", ".join(f"{counts[name]} {name}" for name in ("passed", "failed", "skipped")))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
