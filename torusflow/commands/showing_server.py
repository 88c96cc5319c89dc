"""The server behind `torusflow.show`. It takes networks from its input, and ends when that does."""

import _thread
import os
import signal
import sys
import threading

from torusflow import settings
from torusflow.commands.notebook_frame import hub_prefix
from torusflow.web import given
from torusflow.web.factory import create_app
from torusflow.web.jobs import folder
from torusflow.web.server import servers


def _take_networks(root: str) -> None:
    # A file of its own, as Python can't exit cleanly while a thread reads sys.stdin.
    with open(os.dup(sys.stdin.fileno()), encoding="utf-8") as lines:
        for line in lines:
            print(f"{root}?network={given.give(line)}", flush=True)
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
    else:
        _thread.interrupt_main()


def main() -> None:
    listener = servers.listen("127.0.0.1", 0)
    if prefix := hub_prefix(listener.getsockname()[1]):
        os.environ[settings.PREFIX] = prefix
    servers.exit_on_signals()
    folder.path()
    app = create_app()
    root = f"http://127.0.0.1:{listener.getsockname()[1]}{settings.prefix()}"
    threading.Thread(target=_take_networks, args=(root,), daemon=True).start()
    servers.one_process(app, listener)


if __name__ == "__main__":
    main()
