"""`wormdash serve`."""

import click

from wormdash.web.server import serving


@click.command()
@click.option(
    "--host",
    default=serving.HOST,
    show_default=True,
    help="0.0.0.0 opens the dashboard to your network, with no password.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=serving.PORT,
    show_default=True,
    help="0 takes any free port.",
)
def serve(host: str, port: int) -> None:
    """Start the dashboard.

    Other settings are environment variables: WORMDASH_URL_PREFIX, WORMDASH_CACHE_DIR,
    WORMDASH_CACHE_MB, WORMDASH_REDIS_URL, WORMDASH_WORKERS and WORMDASH_THREADS.
    """
    serving.serve(host, port)
