"""The framing of gdb's remote protocol: `$text#checksum` (gdb's manual, appendix E)."""

from __future__ import annotations

import re
import socket

INTERRUPT = "\x03"
_PACKET = re.compile(rb"[^$\x03]*(?:\$([^#]*)#..|\x03)", re.DOTALL)


class Closed(Exception):
    """The other end has gone."""


class Channel:
    """One end of a connection. A socket loses nothing, so checksums are never checked."""

    def __init__(self, connection: socket.socket) -> None:
        self.connection = connection
        self.unread = b""

    def fileno(self) -> int:
        return self.connection.fileno()

    def write(self, data: bytes) -> None:
        try:
            self.connection.sendall(data)
        except ConnectionError as error:
            raise Closed(self) from error

    def send(self, text: str) -> None:
        """Each character stands for one byte."""
        body = text.encode("latin-1")
        self.write(b"$%s#%02x" % (body, sum(body) % 256))

    def has_packet(self) -> bool:
        return _PACKET.match(self.unread) is not None

    def fill(self) -> None:
        try:
            data = self.connection.recv(65536)
        except ConnectionError:
            data = b""
        if not data:
            raise Closed(self)
        self.unread += data

    def receive(self) -> str:
        """The text of the next packet, or INTERRUPT."""
        while not (packet := _PACKET.match(self.unread)):
            self.fill()
        self.unread = self.unread[packet.end() :]
        return INTERRUPT if packet[1] is None else packet[1].decode("latin-1")


def escape(data: bytes) -> str:
    """Binary data, as a packet can carry it."""
    return re.sub(r"[#$}*]", lambda byte: "}" + chr(ord(byte[0]) ^ 0x20), data.decode("latin-1"))
