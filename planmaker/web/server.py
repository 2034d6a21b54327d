"""Listens on this machine's loopback address only, on the port asked for or on one near it."""

import logging
import socket
import sys
from contextlib import suppress

from flask import Flask
from waitress.server import create_server

from planmaker.web.guard import LARGEST_REQUEST

HOST = "127.0.0.1"
_NEIGHBOURS = 20
_LAST_PORT = 65535


def listen(port: int) -> socket.socket:
    """A socket listening on this port, or else on a free one.

    The next ports come before a random one, because the browser keeps unsaved work by port.
    """
    for candidate in range(port, min(port + _NEIGHBOURS, _LAST_PORT + 1)):
        with suppress(OSError):
            return _bound(candidate)
    return _bound(0)


def _bound(port: int) -> socket.socket:
    """A socket that listens on this port; 0 asks for any free one."""
    listener = socket.socket()
    try:
        # On Windows SO_REUSEADDR would share a port that is in use; elsewhere it only allows a quick restart.
        option = "SO_EXCLUSIVEADDRUSE" if sys.platform == "win32" else "SO_REUSEADDR"
        listener.setsockopt(socket.SOL_SOCKET, getattr(socket, option), 1)
        listener.bind((HOST, port))
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def serve(app: Flask, listener: socket.socket) -> None:
    """Serves the app on the socket, and returns after Ctrl-C."""
    logging.getLogger("waitress").setLevel(logging.ERROR)
    server = create_server(app, sockets=[listener], max_request_body_size=LARGEST_REQUEST, ident="planmaker")
    try:
        server.run()
    finally:
        server.close()
