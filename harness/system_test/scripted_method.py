"""An external method that drives straight ahead, and misbehaves at its third scan on request."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from odobench_method import Estimate, Frame, Kind, Method, serve


class Scripted(Method):
    def __init__(self, fault: str, gate: Path) -> None:
        self._fault, self._gate, self._scans = fault, gate, 0

    def add_frame(self, frame: Frame) -> Iterable[Estimate]:
        pose = np.eye(4)
        pose[0, 3] = self._scans
        self._scans += 1
        if self._scans == 3:
            print("about to", self._fault, flush=True)
            self._misbehave()
            if self._fault == "nan":
                pose[1, 3] = np.nan
            if self._fault == "silent":
                return []
        return [Estimate(frame.stamp_ns, pose, diagnostics={"targets": len(frame.targets())})]

    def _misbehave(self) -> None:
        if self._fault == "crash":
            os.kill(os.getpid(), signal.SIGSEGV)
        if self._fault == "garbage":
            os.write(ANSWERS, b"\x04\xff\xff\xff\xff")
        if self._fault == "hoard":
            self._hoard = np.ones(400_000_000, dtype=np.uint8)
        if self._fault == "gate" and not self._gate.exists():
            subprocess.Popen(["sh", "-c", "sleep 600; :", self._gate])
            self._gate.with_suffix(".reached").touch()
        while self._fault in ("hang", "hoard", "gate") and not self._gate.exists():
            time.sleep(0.02)


if __name__ == "__main__":
    ANSWERS = os.dup(1)
    GATE = Path(sys.argv[2] if len(sys.argv) > 2 else "never")
    serve(lambda _: Scripted(sys.argv[1], GATE), Kind.AUTOMOTIVE_RADAR)
