"""Run as `hand_over.py SOCKET COMMAND...`: has a warm worker run the job, or else runs it.

It imports next to nothing, since it starts once for each job.
"""

import _socket
import os
import sys


def hand_over(address: str, command: list[str]) -> int:
    connection = _socket.socket(_socket.AF_UNIX)
    try:
        connection.connect(address)
    except OSError:
        os.execv(command[0], command)
    connection.sendall(os.fsencode("\0".join(command)) + b"\0\0")
    if not (status := connection.recv(1)):
        print("Error: the job's process was ended, perhaps for want of memory", file=sys.stderr)
    return status[0] if status else 1


if __name__ == "__main__":
    try:
        sys.exit(hand_over(sys.argv[1], sys.argv[2:]))
    except KeyboardInterrupt:
        sys.exit(130)
