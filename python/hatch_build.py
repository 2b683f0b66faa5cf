"""Builds the C library into the wheel. UEPLDPC_CUDA=1 adds the GPU backend."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = "libuepldpc" + {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")


def build_library(output: Path) -> None:
    if shutil.which("go") is None:
        raise RuntimeError("building uepldpc needs Go (https://go.dev/dl) and a C compiler; its wheel needs neither")
    command = ["go", "build"]
    if os.environ.get("UEPLDPC_CUDA") == "1":
        command = [str(ROOT / "scripts/with-cuda.sh"), *command, "-tags", "cuda"]
    command += ["-trimpath", "-ldflags=-s -w", "-buildmode=c-shared", "-o", str(output), "./cmd/libuepldpc"]
    subprocess.run(command, cwd=ROOT, env={**os.environ, "CGO_ENABLED": "1"}, check=True)


def platform_tag() -> str:
    # Python may be a universal binary, which the library is not.
    name = sysconfig.get_platform().replace("universal2", platform.machine())
    return name.replace("-", "_").replace(".", "_")


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.folder = tempfile.TemporaryDirectory()
        library = Path(self.folder.name) / LIBRARY
        build_library(library)
        build_data.update(pure_python=False, tag=f"py3-none-{platform_tag()}")
        if version == "editable":
            # Unlinked first, as a running process may have the old one mapped.
            (ROOT / "python/uepldpc" / LIBRARY).unlink(missing_ok=True)
            shutil.copy(library, ROOT / "python/uepldpc")
        else:
            build_data["force_include"].update({str(library): f"uepldpc/{LIBRARY}", str(ROOT / "LICENSE"): "uepldpc/LICENSE"})

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.folder.cleanup()
