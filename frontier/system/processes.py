"""Starting and stopping child processes in the same way on Linux, macOS and Windows."""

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
_EXIT_WAIT_SECONDS = 5
_NICENESS = 10


def start_module(module: str, *arguments: str) -> subprocess.Popen[bytes]:
    """Run a Frontier module in the background, at low priority so that the app stays responsive."""
    # -P keeps the working folder off the child's import path. Frontier's own folder is added,
    # because a checkout may not be installed.
    path = os.pathsep.join(filter(None, [str(shipped("")), os.environ.get("PYTHONPATH")]))
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.DEVNULL,  # on Windows, a blocked read of a pipe hangs the loading of DLLs
        env=os.environ | {"PYTHONPATH": path},
        # The child has its own process group, so that Ctrl+C reaches only the parent.
        process_group=0,
        creationflags=flags,
    )
    if sys.platform != "win32":
        with suppress(psutil.Error):
            psutil.Process(process.pid).nice(_NICENESS)
    return process


@contextmanager
def safe_child_startup() -> Iterator[None]:
    """Make processes that start in this block use Python's -P, and ignore Ctrl+C as they load."""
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
        # is_running also detects an id that has been reused by another process.
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def _descendants(pid: int) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return list(psutil.Process(pid).children(recursive=True))
    return []


def _kill(processes: list[psutil.Process]) -> None:
    """Kill processes and wait for them, since Windows cannot remove their files until they end."""
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
    deadline = time.monotonic() + _EXIT_WAIT_SECONDS
    while any(map(_is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.01)


def stop(process: subprocess.Popen[bytes]) -> None:
    """Kill a process and all its descendants.

    These may be CmdStan or, on Windows, the Python behind a virtual environment's launcher.
    """
    descendants = _descendants(process.pid) if process.poll() is None else []
    process.kill()
    _kill(descendants)
    process.wait()


def exit_with_parent(parent: int) -> None:
    """Make the calling process ignore Ctrl+C, and exit when the process ``parent`` does."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            watched = psutil.Process(parent)
            while _is_alive(watched):
                time.sleep(_WATCH_SECONDS)
        _kill(_descendants(os.getpid()))
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
