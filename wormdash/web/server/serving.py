"""Run the dashboard on a production server: gunicorn, or waitress on Windows and macOS."""

import errno
import logging
import os
import platform
import signal
import socket
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from wormdash.errors import InputError, quoted
from wormdash.web.server.settings import Settings

if TYPE_CHECKING:
    from flask import Flask

log = logging.getLogger(__name__)

HOST = "127.0.0.1"
PORT = 8050


def serve(host: str = HOST, port: int = PORT) -> None:
    """Serve until Ctrl-C, SIGTERM or the terminal closes. Port 0 takes any free port."""
    # Nothing needs tidying yet, and an exception raised inside the compiler can be swallowed.
    _on_stop(lambda *_: os._exit(0))
    try:  # before the slow imports, so that a refusal is immediate
        settings = Settings.from_environment()
        listener = _listen(host, port)
    except InputError as error:  # reported here, since `python app.py` has no CLI around it
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)

    from wormdash.web.app import create_app
    from wormdash.web.server.readiness import warm_up

    server = create_app(settings).server
    warm_up(server)
    address, port = listener.getsockname()[:2]
    if not address.startswith(("127.", "::1")):
        log.warning("There are no accounts: anyone who can reach this port can use the dashboard.")
    shown = "localhost" if address in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    log.info("Open http://%s:%d%s (Ctrl-C stops the server).", shown, port, settings.url_prefix)
    if _suits_gunicorn():
        _run_gunicorn(server, listener)
    else:
        _run_waitress(server, listener)


def _on_stop(handler: Callable[..., object]) -> None:
    """A container's first process ignores any signal that has no handler."""
    for name in ("SIGTERM", "SIGINT", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        if number and signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host or HOST, port), family=family)
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another wormdash. Stop that program, or "
                f"choose another port: wormdash serve --port {port % 65535 + 1}"
            ) from None
        if number == errno.EACCES:
            raise InputError(f"You may not use port {port}. Try --port {PORT}.") from None
        raise InputError(
            f"{quoted(host)} is not an address of this machine. Use --host {HOST} for yourself, "
            "or --host 0.0.0.0 for your network."
        ) from None


def _suits_gunicorn() -> bool:
    if platform.system() == "Darwin":  # its system libraries may crash in a forked worker
        return False
    try:
        import gunicorn.app.base  # noqa: F401  # on Windows it is absent, or misses fcntl
    except ImportError:
        return False
    return True


def _run_gunicorn(server: "Flask", listener: socket.socket) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.arbiter import Arbiter

    from wormdash.web.server import gunicorn_config

    # gunicorn takes over the descriptor and closes it. Its own start-up lines would bury ours.
    options = vars(gunicorn_config) | {"bind": f"fd://{listener.detach()}", "loglevel": "warning"}
    outlives_terminal = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN  # under nohup
    # A closing terminal signals the workers too. Whether they stop is for the master to say.
    options["post_worker_init"] = lambda _: signal.signal(signal.SIGHUP, signal.SIG_IGN)

    class Master(Arbiter):
        def handle_hup(self) -> None:
            """gunicorn takes SIGHUP for "reload", but it is what a closing terminal sends."""
            if not outlives_terminal:
                self.handle_term()

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return server

    Master(Application()).run()


def _run_waitress(server: "Flask", listener: socket.socket) -> None:
    import waitress

    from wormdash.web.server.gunicorn_config import threads

    _on_stop(lambda *_: sys.exit(0))  # waitress catches this, and lets running requests finish
    log.info("gunicorn does not suit this system, so waitress serves from one process.")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of every short wait
    # A browser holds six connections, so the default of 100 is too few for a class.
    waitress.serve(server, sockets=[listener], threads=threads, connection_limit=400)
