"""The browser's side of the channel protocol, as in assets/js/core/channel_client.js."""

import gzip
import http.client
import json
import time
from urllib.parse import urlsplit

from torusflow.formats.document import to_document
from torusflow.web import channels

HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}


class Client:
    """Asks a handler in this process. `data` is the latest that it gave."""

    def __init__(self, handler):
        self.handler, self.ticket, self.data = handler, None, None

    def carry(self, message):
        name = f"test-{self.handler.__name__}"
        channels.connect(name, self.handler)
        try:
            return channels.respond(name, message)
        finally:
            del channels.HANDLERS[name]

    def _exchange(self, message):
        self.reply = self.carry(message)
        self.ticket, self.data = self.reply.get("ticket"), self.reply.get("data") or self.data
        return self.reply

    def send(self, network=None, stopped=False, **options):
        """`network` is a Network or its document."""
        document = network if network is None or isinstance(network, dict) else to_document(network)
        self.message, self.data = {"network": document, "stopped": stopped, "options": options}, None
        self._exchange(self.message | {"drop": self.ticket})
        return self

    def poll(self):
        whole = {} if "job" in (self.ticket or {}) else self.message
        return self._exchange(whole | {"poll": True, "ticket": self.ticket})

    def until(self, condition, pause=0.03):
        deadline = time.monotonic() + 90
        while not condition(self):
            assert self.reply.get("running") and time.monotonic() < deadline, self.reply
            self.poll()
            time.sleep(pause if self.reply.get("running") else 0)
        return self

    def finish(self, pause=0.03):
        return self.until(lambda client: not client.reply.get("running"), pause)


class Channel(Client):
    """Asks a server on this machine, over a connection that it keeps open."""

    def __init__(self, address, name):
        super().__init__(None)
        self.name, self.connection = (
            name,
            http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=20),
        )

    def carry(self, message):
        try:
            self.connection.request("POST", f"/_channel/{self.name}", json.dumps(message), HEADERS)
            response = self.connection.getresponse()
            body = response.read()
        except (OSError, http.client.HTTPException):
            self.connection.close()
            raise
        assert response.status == 200, f"HTTP {response.status}"
        body = gzip.decompress(body) if response.getheader("Content-Encoding") else body
        reply = json.loads(body)
        assert "error" not in reply, reply["error"]
        return reply
