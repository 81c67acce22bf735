"""The dashboard, for `gunicorn app:server` and `python app.py`."""

from wormdash.web.app import create_app
from wormdash.web.server.serving import serve

app = create_app()
server = app.server

if __name__ == "__main__":
    serve()
