"""Helper processes that start, and end, alike on Linux, macOS and Windows."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import psutil

from frontier.system.paths import shipped

_WATCH_SECONDS = 0.5
_DYING_SECONDS = 5
_NICENESS = 10


def start_module(module: str, *arguments: str) -> subprocess.Popen[bytes]:
    """Run one of ours in the background, at low priority so that the pages stay quick."""
    # -P keeps the user's folder off its path. A checkout may not be installed, so that goes on.
    path = os.pathsep.join(filter(None, [str(shipped("")), os.environ.get("PYTHONPATH")]))
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.DEVNULL,  # on Windows, a blocked read of a pipe hangs the loading of DLLs
        env=os.environ | {"PYTHONPATH": path},
        # In a group of its own, Ctrl+C reaches only its parent.
        process_group=0,
        creationflags=flags,
    )
    if sys.platform != "win32":
        with suppress(psutil.Error):
            psutil.Process(process.pid).nice(_NICENESS)
    return process


@contextmanager
def starting_helpers() -> Iterator[None]:
    """Processes that a library starts meanwhile get Python's -P, and ignore Ctrl+C as they load."""
    with ExitStack() as undo:
        if "PYTHONSAFEPATH" not in os.environ:
            os.environ["PYTHONSAFEPATH"] = "1"
            undo.callback(os.environ.pop, "PYTHONSAFEPATH", None)
        handler = signal.getsignal(signal.SIGINT)
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            undo.callback(signal.signal, signal.SIGINT, handler)
        yield


def _is_alive(process: psutil.Process) -> bool:
    try:
        # is_running also sees through an id that has gone to another process.
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def _descendants(pid: int) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return list(psutil.Process(pid).children(recursive=True))
    return []


def _kill(processes: list[psutil.Process]) -> None:
    """And wait, since Windows cannot remove their files until they have gone."""
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
    deadline = time.monotonic() + _DYING_SECONDS
    while any(map(_is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.01)


def stop(process: subprocess.Popen[bytes]) -> None:
    """With all that it started: CmdStan, or on Windows the Python behind a venv's launcher."""
    descendants = _descendants(process.pid) if process.poll() is None else []
    process.kill()
    _kill(descendants)
    process.wait()


def end_with(parent: int) -> None:
    """For a helper to call. It leaves Ctrl+C to its parent, and does not outlive it."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            watched = psutil.Process(parent)
            while _is_alive(watched):
                time.sleep(_WATCH_SECONDS)
        _kill(_descendants(os.getpid()))
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
