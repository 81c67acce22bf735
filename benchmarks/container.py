"""Build the Dockerfile with buildah, run the image, and drive its page in Chromium.

    sudo .venv/bin/python -m benchmarks.container [--base IMAGE]

It needs no Docker engine. `buildah run` has no read-only mode, so the image's own command is run
in namespaces made here: as process 1, as the image's user, on a read-only root, with an empty
volume and no network but loopback. Any failed check ends the script with an error.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import sync_playwright

from tests.support.dashboard import Dashboard, launch
from tests.support.expected import bars_of
from tests.support.paths import ROOT
from tests.support.processes import Process
from wormdash.web.pages import PAGES

IMAGE = "localhost/wormdash-check"
COMPARISON = "compare?preset=validated"


def buildah(*arguments: object) -> str:
    command = ["buildah", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def build_and_check(base: str | None) -> None:
    os.environ.setdefault("BUILDAH_ISOLATION", "chroot")
    chosen = ["--build-arg", f"BASE={base}"] if base else []
    buildah("build", "--quiet", "--format", "docker", *chosen, "--tag", IMAGE, ROOT)
    print("Built:", buildah("images", "--format", "{{.Size}}", IMAGE), flush=True)
    container = buildah("from", "--pull-never", IMAGE)
    try:
        again = [
            sys.executable,
            "-m",
            "benchmarks.container",
            "--root",
            buildah("mount", container),
        ]
        subprocess.run(["unshare", "--mount", "--net", *again], check=True, cwd=ROOT)
    finally:
        buildah("rm", container)
        buildah("rmi", IMAGE)


def check(root: Path, folder: Path) -> None:
    image = json.loads(buildah("inspect", "--type", "image", IMAGE))["Docker"]["config"]
    (volume,) = image["Volumes"]
    at = shlex.quote(str(root))
    for step in (
        "ip link set lo up",
        f"cp -a {at}{volume} {folder}/volume",  # as Docker fills a new volume, owner included
        f"mount --bind {at} {at}",
        f"mount --bind {folder}/volume {at}{volume}",
        f"mount --rbind /dev {at}/dev",
        f"mount -t tmpfs shm {at}/dev/shm",
        f"mount -o remount,bind,ro {at}",
    ):
        subprocess.run(shlex.split(step), check=True)

    def inside(command: list[str]) -> list[Any]:
        user = f"--userspec={image['User']}:{image['User']}"
        return ["env", "-i", *image["Env"], "chroot", user, root, *command]

    def succeeds(command: list[str]) -> bool:
        return subprocess.run(inside(command), capture_output=True).returncode == 0

    assert not succeeds(["touch", "/tmp/file"]), "the root is writable"
    health = image["Healthcheck"]["Test"][1:]
    assert not succeeds(health), "healthy with no server"
    for start in ("First start", "Second start"):
        begun = time.perf_counter()
        as_first_process = ["unshare", "--pid", "--fork", f"--mount-proc={root}/proc"]
        with Process([*as_first_process, *inside(image["Cmd"])], folder) as server:
            server.wait_for(lambda: succeeds(health))
            print(f"{start}: healthy after {time.perf_counter() - begun:.1f} s")
            (first,) = psutil.Process(server.popen.pid).children()
            assert first.uids().effective != 0, "it runs as root"
            assert "Prepared in" in server.log, "healthy before the kernel was compiled"
            drive("http://127.0.0.1:8050/")
            first.terminate()
            assert server.popen.wait(10) == 0, server.log
            assert "cache" not in "".join(warnings_in(server.log)), server.log
            assert ("cache=miss" in server.log) == (start == "First start"), server.log
    print("Every page works, the volume keeps results, and SIGTERM exits with 0.")


def warnings_in(log: str) -> list[str]:
    return [line for line in log.splitlines() if "[INFO]" not in line]


def drive(address: str) -> None:
    with sync_playwright() as playwright:
        dashboard = Dashboard(launch(playwright).new_page(), address).open()
        assert "high salt" in dashboard.headline.inner_text()
        dashboard.choose("Gradient", "cone")
        dashboard.settle("gradient=cone")
        assert dashboard.open(COMPARISON).bars() == bars_of(COMPARISON)
        assert dashboard.download("Plate table (CSV)").startswith(b"strain,")
        for path in PAGES:
            assert dashboard.open(path).page.locator("h1").inner_text(), path
            assert dashboard.problem.is_hidden(), path
        assert b"<svg" in dashboard.open("data").download("Report (HTML)")
        dashboard.open("neuron").unfold("Export")
        with dashboard.page.expect_download() as download:
            dashboard.page.get_by_role("button", name="SBML").click()
        assert "<sbml" in Path(download.value.path()).read_text()
        assert (dashboard.faults, dashboard.other_hosts) == ([], set())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--base", help="an image to use in place of the Dockerfile's Python")
    parser.add_argument("--root", type=Path, help=argparse.SUPPRESS)  # once in the namespaces
    options = parser.parse_args()
    if options.root is None:
        build_and_check(options.base)
    else:
        with tempfile.TemporaryDirectory() as folder:
            check(options.root, Path(folder))


if __name__ == "__main__":
    main()
