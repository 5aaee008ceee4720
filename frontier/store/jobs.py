"""A bounded queue of background jobs, each run in a process of its own."""

import atexit
import json
import os
import subprocess
import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from frontier.data.counts import Counts
from frontier.notices.errors import FrontierError
from frontier.store.countsfile import save_counts
from frontier.store.legacy.records import upgrade_job
from frontier.system import files, processes
from frontier.system.atomic import atomic, write_bytes

FORMAT_VERSION = 2
MAX_WAITING = 20
MAX_PER_OWNER = 3
WORKER = "frontier.api.worker"
FAILED = 2
"""The worker's exit status after an error that it caught and tried to report."""
_KILLED = "Its process was stopped, perhaps for lack of memory."
_REASON_NOT_SAVED = "The reason could not be written down, so the disk may be full."

State = Literal["waiting", "running", "done", "failed"]


@dataclass
class Job:
    """A background job. While it waits, ``place`` is its position in the queue, from 1."""

    id: str
    kind: str
    label: str
    owners: set[str] = field(default_factory=set)
    state: State = "waiting"
    done: float = 0.0
    message: str = ""
    place: int = 0

    @property
    def is_active(self) -> bool:
        return self.state in ("waiting", "running")


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_bytes(path, json.dumps(content | {"format_version": FORMAT_VERSION}).encode())


def read_json(path: Path) -> dict[str, Any]:
    """Return a job file's content, or {} if it is missing, damaged or from a later release."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        content = json.loads(files.with_retries(path.read_bytes))
        if content["format_version"] == FORMAT_VERSION:
            return dict(content)
        if content["format_version"] == 1:
            return upgrade_job(content)
    return {}


class Jobs:
    """The job queue. One job runs at a time, because a sampler uses all the cores.

    Identical requests share a job. A job's request and status are files in its folder, so it
    survives a page's reload, and a job that an earlier server left unfinished shows as failed.
    """

    def __init__(self, folder: Path, cache: Path) -> None:
        self.folder, self.cache = folder, cache
        self._jobs: dict[str, Job] = {}
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.RLock()
        for path in sorted(folder.glob("*/request.json")):
            if request := read_json(path):
                job = Job(path.parent.name, request["kind"], request["label"], {request["owner"]})
                self._jobs[job.id] = job
                self._finish(job, "The app stopped before this was finished.")
        atexit.register(self.close)

    def close(self) -> None:
        """Stop all jobs, so that none writes to a folder that is removed when the server stops."""
        with self._lock:
            self._jobs.clear()
            if self._process:
                processes.stop(self._process)

    def submit(
        self, owner: str, key: str, label: str, counts: Counts, request: dict[str, Any]
    ) -> None:
        """Queue a request, or add the owner to an identical job that is waiting or running.

        The request's ``kind`` tells the worker what to do.
        """
        with self._lock:
            job = self._jobs.get(key)
            if job is None or not job.is_active:
                self._require_room(owner)
                with atomic(self.folder / key / "counts.npz") as temporary:
                    save_counts(counts, temporary)
                details = {"label": label, "owner": owner, "cache": str(self.cache)}
                write_json(self.folder / key / "request.json", request | details)
                job = self._queue(Job(key, request["kind"], label, job.owners if job else set()))
            job.owners.add(owner)

    def retry(self, owner: str, key: str) -> None:
        with self._lock:
            if (job := self._owned_job(owner, key)).state == "failed":
                self._require_room(owner)
                self._queue(Job(key, job.kind, job.label, job.owners))

    def cancel(self, owner: str, key: str) -> None:
        """Remove an owner from a job. A job with no owner left is stopped and cleared away."""
        with self._lock:
            job = self._owned_job(owner, key)
            job.owners.remove(owner)
            if not job.owners:
                del self._jobs[key]
                if job.state == "running" and self._process:
                    processes.stop(self._process)
                files.discard_folder(self.folder / key)

    def of(self, owner: str) -> list[Job]:
        """Return copies of an owner's jobs, oldest first, with their progress and place."""
        with self._lock:
            waiting = [job.id for job in self._jobs.values() if job.state == "waiting"]
            copies = [
                replace(job, owners={owner}) for job in self._jobs.values() if owner in job.owners
            ]
        for job in copies:
            if job.state == "waiting":
                job.place = waiting.index(job.id) + 1
            elif job.state == "running":
                status = read_json(self.folder / job.id / "status.json")
                job.done, job.message = status.get("done", 0.0), status.get("message", "Starting")
        return copies

    def _owned_job(self, owner: str, key: str) -> Job:
        if key not in self._jobs or owner not in self._jobs[key].owners:
            raise FrontierError("You have no such job.")
        return self._jobs[key]

    def _require_room(self, owner: str) -> None:
        jobs = self._jobs.values()
        if sum(job.is_active and owner in job.owners for job in jobs) >= MAX_PER_OWNER:
            raise FrontierError(
                f"You have {MAX_PER_OWNER} jobs under way. Wait for one, or cancel it."
            )
        if sum(job.state == "waiting" for job in jobs) >= MAX_WAITING:
            raise FrontierError(f"The queue is full ({MAX_WAITING} jobs). Try again in a minute.")

    def _queue(self, job: Job) -> Job:
        files.remove(self.folder / job.id / "status.json")
        self._jobs.pop(job.id, None)
        self._jobs[job.id] = job
        self._start_next()
        return job

    def _start_next(self) -> None:
        job = next((job for job in self._jobs.values() if job.state == "waiting"), None)
        if job and self._process is None:
            folder = str(self.folder / job.id)
            self._process = processes.start_module(WORKER, folder, str(os.getpid()))
            job.state = "running"
            threading.Thread(target=self._watch, args=(job, self._process), daemon=True).start()

    def _watch(self, job: Job, process: subprocess.Popen[bytes]) -> None:
        exit_status = process.wait()
        with self._lock:
            self._process = None
            if self._jobs.get(job.id) is job:
                self._finish(
                    job,
                    _REASON_NOT_SAVED if exit_status == FAILED else _KILLED,
                    is_done=exit_status == 0,
                )
            self._start_next()

    def _finish(self, job: Job, default_error: str, is_done: bool = False) -> None:
        status = read_json(self.folder / job.id / "status.json")
        if is_done or status.get("finished"):
            job.state, job.done = "done", 1.0
            files.discard_folder(self.folder / job.id)
        else:
            job.state, job.message = "failed", status.get("error", default_error)
