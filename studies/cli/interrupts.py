"""Ctrl-C that is obeyed in time, even inside a call into Ray or LLVM that does not look up."""

import contextlib
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator

from studies.cli.common import INTERRUPTED

_GRACE_SECONDS = 3
_SHOW_CURSOR = "\x1b[?25h\n"


@contextlib.contextmanager
def prompt_interrupts(farewell: str) -> Iterator[None]:
    """On Ctrl-C, say `farewell` and exit: in good order if that is quick, else at once.

    Ending at once loses nothing, as it is no worse than kill -9.
    """
    ours, theirs = socket.socketpair()
    theirs.setblocking(False)
    previous = signal.set_wakeup_fd(theirs.fileno(), warn_on_full_buffer=False)
    said = threading.Lock()

    def say_farewell() -> None:
        if said.acquire(blocking=False):
            cursor = _SHOW_CURSOR if os.isatty(2) else ""
            os.write(2, f"{cursor}{farewell}\n".encode())

    def enforce() -> None:
        with ours:
            while number := ours.recv(1):
                if number[0] == signal.SIGINT:
                    time.sleep(_GRACE_SECONDS)
                    say_farewell()
                    os._exit(INTERRUPTED)

    threading.Thread(target=enforce, daemon=True).start()
    try:
        yield
    except KeyboardInterrupt:
        say_farewell()
        sys.exit(INTERRUPTED)
    finally:
        signal.set_wakeup_fd(previous)
        theirs.close()
