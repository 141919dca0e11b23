"""An external method that drives straight ahead or in a circle, and misbehaves on request."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from odobench_method import Estimate, Frame, Kind, Method, serve


class Scripted(Method):
    def __init__(self, fault: str, gate: Path) -> None:
        self._fault, self._gate, self._scans = fault, gate, 0

    def add_frame(self, frame: Frame) -> Iterable[Estimate]:
        pose = np.eye(4)
        pose[0, 3] = self._scans
        if self._fault == "circle":
            pose = self._on_circle(frame.stamp_ns)
        self._scans += 1
        if self._scans == 3:
            print("about to", self._fault, flush=True)
            self._misbehave()
            if self._fault == "nan":
                pose[1, 3] = np.nan
            if self._fault == "silent":
                return []
        return [Estimate(frame.stamp_ns, pose, diagnostics={"targets": len(frame.targets())})]

    def _on_circle(self, stamp_ns: int) -> NDArray[np.float64]:
        """The lap of support.py, turning 1 % too fast."""
        if self._scans == 0:
            self._start_ns = stamp_ns
        radius_m = 25 / 1.01
        yaw = 10e-9 * (stamp_ns - self._start_ns) / radius_m
        cos, sin = np.cos(yaw), np.sin(yaw)
        pose = np.eye(4)
        pose[:2] = [[cos, -sin, 0, radius_m * sin], [sin, cos, 0, radius_m * (1 - cos)]]
        return pose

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
