"""A server on a thread of this process, for an application that a test has configured."""

import threading
from contextlib import contextmanager

from cylcap.web.server import Server, listen


@contextmanager
def running(app):
    server = Server(app)
    listener, url = listen("127.0.0.1", 0)
    thread = threading.Thread(target=server.run, args=([listener],))
    thread.start()
    try:
        yield url
    finally:
        server.should_exit = True
        thread.join()
