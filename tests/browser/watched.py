"""The `headrace` command, stopped and logged whenever it opens a decoy file or leaves loopback."""

import sys


def watch(event, arguments):
    if event == "open":
        forbidden = "decoy" in str(arguments[0])
    elif event in ("socket.connect", "socket.sendto"):
        forbidden = isinstance(arguments[1], tuple) and arguments[1][0] != "127.0.0.1"
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        forbidden = arguments[0] not in ("127.0.0.1", b"127.0.0.1")
    else:
        return
    if forbidden:
        sys.stderr.write(f"FORBIDDEN {event} {arguments}\n")
        raise PermissionError(event)


if __name__ == "__main__":
    sys.addaudithook(watch)
    from headrace.app.cli import main

    main()
