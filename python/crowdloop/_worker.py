"""A process that holds a planner for the simulator. Its standard input is a socket, which carries both directions."""

import contextlib
import os
import socket

from ._host import Host


def main() -> None:
    connection = socket.socket(fileno=os.dup(0))
    # The planner, or a program that it starts, must not read the requests.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    host = Host()
    with connection, connection.makefile("rb") as requests, contextlib.suppress(ConnectionError):
        while length := requests.read(8):
            reply = host(requests.read(int.from_bytes(length, "little")))
            connection.sendall(len(reply).to_bytes(4, "little") + reply)


if __name__ == "__main__":
    main()
