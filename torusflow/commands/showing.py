"""`torusflow.show`: the studio on a network, from Python. One server process shows them all."""

import atexit
import os
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

from torusflow.commands.notebook_frame import show_frame
from torusflow.formats.document import dumps
from torusflow.model.checks import whole
from torusflow.model.errors import InputError, TorusflowError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import quoted
from torusflow.solver import Result

PAGES = ("/", "/cells", "/what-if", "/dynamics", "/solver", "/landscape")


class _Server:
    """It reads a network from each line of its input and answers with an address. It ends with that input."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._lock = threading.Lock()

    def address_of(self, text: str) -> str:
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._process = self._started()
            assert self._process.stdin and self._process.stdout
            try:
                print(text.replace("\n", " "), file=self._process.stdin, flush=True)
                address = self._process.stdout.readline().strip()
            except OSError:
                address = ""
            except KeyboardInterrupt:
                # Its answer would otherwise be taken for that of the next network.
                self.close()
                raise
        if not address:
            raise TorusflowError("The studio's server did not start. Run `torusflow serve` to see why.")
        return address

    def _started(self) -> "subprocess.Popen[str]":
        atexit.register(self.close)
        # A notebook may have found this package by a path that it added itself.
        home = [str(Path(__file__).parents[2])] * ("site-packages" not in __file__)
        path = os.pathsep.join(filter(None, (*home, os.environ.get("PYTHONPATH"))))
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "torusflow.commands.showing_server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env=os.environ | {"PYTHONPATH": path},
            # Interrupting a notebook's cell must not end it.
            start_new_session=True,
        )

    def wait(self) -> None:
        if self._process:
            self._process.wait()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            try:
                process.communicate(timeout=15)
            except (subprocess.TimeoutExpired, ValueError):
                process.kill()


_server = _Server()


@dataclass(frozen=True)
class Studio:
    """The app, open on a network at `url`."""

    url: str

    def close(self) -> None:
        """End the server, and with it every studio that `show` has opened."""
        _server.close()


def show(
    network: Network | Result,
    page: str = "/",
    *,
    where: str | None = None,
    height: int = 760,
    wait: bool | None = None,
) -> Studio:
    """Open the app on a network, in the notebook or in a browser.

    The server runs on the machine of this Python, answers only there, and ends with it. On Colab and
    JupyterHub the frame goes through the notebook's own proxy. Changes made
    in the app don't come back: use its Save menu, and `read`.

    Parameters
    ----------
    network
        A network, or a result, whose γ is then taken.
    page
        "/" for the studio, or "/cells", "/what-if", "/dynamics", "/solver" or "/landscape".
    where
        "notebook", "browser", or "nowhere" to get only the address. By default it is the notebook
        if there is one, and else the browser.
    height
        That of the frame in a notebook, in pixels.
    wait
        Whether to return only at Ctrl+C. By default a script that opens a browser waits, as its end
        would end the server.

    Returns
    -------
    Studio
        Its `url` is the address, and `close()` ends the server.

    Examples
    --------
    >>> from torusflow import gallery
    >>> show(gallery.load("pentagon"))  # doctest: +SKIP
    Studio(url='http://127.0.0.1:41873/?network=5f0c2a9e41b7d3c86e1a07b4')
    """
    from torusflow.handlers.files import drawable

    if isinstance(network, Result):
        network = network.network.replace(gamma=network.gamma)
    ipython = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    is_notebook = hasattr(ipython, "kernel")
    where = where or ("notebook" if is_notebook else "browser")
    if (route := f"/{str(page).strip('/')}") not in PAGES:
        raise InputError(f"There is no page {quoted(page)}. Use one of {', '.join(PAGES)}.")
    if where not in ("browser", "nowhere", *["notebook"] * is_notebook):
        raise InputError(f'where is {quoted(where)}. Use "browser", "nowhere" or, inside one, "notebook".')
    height = whole(height, "The height", 100)
    root, _, query = _server.address_of(dumps(drawable(checked_network(network), []))).partition("?")
    studio = Studio(f"{root}{route[1:]}?{query}")
    if where == "notebook":
        show_frame(studio.url, height)
    elif where == "browser":
        import webbrowser

        print(f"torusflow is at {studio.url}", file=sys.stderr)
        threading.Thread(target=webbrowser.open, args=(studio.url,), daemon=True).start()
    is_script = not (ipython or hasattr(sys, "ps1") or sys.flags.interactive)
    if wait or (wait is None and is_script and where == "browser"):
        print("Ctrl+C stops it.", file=sys.stderr)
        try:
            _server.wait()
        except KeyboardInterrupt:
            studio.close()
    return studio
