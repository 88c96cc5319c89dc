"""The app for a WSGI server (`app:server`), or for `python app.py`."""

from torusflow.cli import main
from torusflow.web.factory import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    raise SystemExit(main())
