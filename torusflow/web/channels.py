"""Channels: a Dash callback from a request store to a reply store, for each handler."""

import logging
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc

from torusflow.model.errors import TorusflowError
from torusflow.web.request import Request

Reply = dict[str, Any]
Handler = Callable[[Request], Reply | Iterator[Reply]]

HANDLERS: dict[str, Handler] = {}


def connect(name: str, handler: Handler) -> None:
    """Serve `handler` to the browser under `name`. A generator's replies are shown as they come."""
    HANDLERS[name] = handler


def wire(app: Dash) -> list[dcc.Store]:
    """Register each channel's callbacks and return its stores."""
    stores = []
    for name in HANDLERS:
        request, reply = f"{name}-request", f"{name}-reply"
        stores += [dcc.Store(id=request), dcc.Store(id=reply)]
        app.callback(Output(reply, "data"), Input(request, "data"), prevent_initial_call=True)(
            partial(respond, name)
        )
        app.clientside_callback(
            ClientsideFunction("torusflow", "receive"), Input(reply, "data"), prevent_initial_call=True
        )
    return stores


def respond(name: str, message: Any) -> Reply:
    """The reply to one message: `data` or `error`, and `running` if the browser should ask again."""
    message = message if isinstance(message, dict) else {}
    envelope = {"channel": name, "id": message.get("id")}
    try:
        data = HANDLERS[name](Request(message))
        return envelope | (_drain(data) if isinstance(data, Iterator) else {"data": data})
    except TorusflowError as error:
        return envelope | {"error": str(error)}
    except Exception:
        logging.getLogger(__name__).exception("The channel %s failed", name)
        return envelope | {
            "error": "torusflow failed on this request. Your work is kept: undo the last change."
        }


def _drain(replies: Iterator[Reply]) -> Reply:
    deadline, data = time.monotonic() + 30, None
    for data in replies:
        if time.monotonic() > deadline:
            return {"data": data, "cutShort": "It stopped at the time limit of 30 s."}
    return {"data": data}
