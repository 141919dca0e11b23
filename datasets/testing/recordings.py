"""Reads recordings through the product's readers, for tests."""

import dataclasses
import json
import resource
import subprocess
from pathlib import Path
from typing import Any

_PRINTER = Path("datasets/testing/print_recordings")
MEMORY_CAP_BYTES = 400 << 20
CPU_CAP_S = 5


@dataclasses.dataclass
class Reading:
    sequences: list[dict[str, Any]]
    frames: list[dict[str, Any]]
    errors: list[str]

    def of(self, sensor: str) -> list[dict[str, Any]]:
        return [frame for frame in self.frames if frame["sensor"] == sensor]


def _set_caps() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_CAP_S, CPU_CAP_S))
    # The address sanitizer reserves terabytes of address space.
    if b"__asan_init" not in _PRINTER.read_bytes():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))


def read(path: Path, *settings: str) -> Reading:
    """Reads all at `path` under the caps. Settings are dataset, name, value, ..."""
    output = subprocess.run(
        [_PRINTER, path, *settings], capture_output=True, check=True, preexec_fn=_set_caps
    ).stdout
    items = [json.loads(line) for line in output.splitlines()]
    return Reading(
        *([item[key] for item in items if key in item] for key in ("sequence", "frame", "error"))
    )
