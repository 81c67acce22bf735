"""gunicorn reads this file unasked. The settings are in the package, so that a wheel has them."""

from wormdash.web.server.gunicorn_config import *  # noqa: F403
