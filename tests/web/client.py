"""The browser's side of the channel protocol, as in assets/js/core/channel.js."""

import time

from torusflow.formats.document import to_document
from torusflow.web import channels


class Client:
    def __init__(self, handler):
        self.name = f"test-{handler.__name__}"
        self.handler, self.ticket, self.data = handler, None, None

    def _exchange(self, message):
        channels.connect(self.name, self.handler)
        try:
            self.reply = channels.respond(self.name, message)
        finally:
            del channels.HANDLERS[self.name]
        self.ticket, self.data = self.reply.get("ticket"), self.reply.get("data") or self.data
        return self.reply

    def send(self, network=None, stopped=False, **options):
        self.message = {"network": network and to_document(network), "stopped": stopped, "options": options}
        self.data = None
        self._exchange(self.message | {"drop": self.ticket})
        return self

    def poll(self):
        whole = {} if "job" in (self.ticket or {}) else self.message
        return self._exchange(whole | {"poll": True, "ticket": self.ticket})

    def until(self, condition):
        deadline = time.monotonic() + 90
        while not condition(self):
            assert self.reply.get("running") and time.monotonic() < deadline, self.reply
            self.poll()
            time.sleep(0.03)
        return self

    def finish(self):
        return self.until(lambda client: not client.reply.get("running"))
