"""gunicorn's settings, shared by `wormdash serve`, the image and `gunicorn app:server`."""

import gc
import os
from typing import Any

from wormdash.web.server.settings import Settings

# Processes draw figures side by side, which threads cannot. Threads let a small request be
# answered while long ones are computing, since the kernel releases the GIL.
workers = Settings.from_environment().workers
worker_class = "gthread"
threads = 16

preload_app = True  # workers share its memory, and a killed one is replaced at once
graceful_timeout = 8  # s; Docker waits 10 after SIGTERM
keepalive = 75  # s; outlasts a visitor's pauses, so that few requests meet a closing connection
limit_request_line = 8190  # the longest link fits; the default is half that

# Neither may need a writable root file system.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def when_ready(arbiter: Any) -> None:
    """Runs before the first fork, so the kernel is compiled once. Early visitors wait."""
    from wormdash.web.server.readiness import warm_up

    warm_up(arbiter.app.wsgi())
    # Each worker's garbage collector would walk all that is loaded by now. That stalls requests
    # and the exit, and makes private copies of shared memory.
    gc.freeze()
