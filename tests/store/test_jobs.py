import json
import subprocess
import sys
import time
from dataclasses import asdict
from pathlib import Path

import psutil
import pytest

from frontier import FrontierError
from frontier.api import worker
from frontier.assessment.backtest import BacktestSettings
from frontier.fits.settings import FitSettings
from frontier.store import jobs as queue
from frontier.store.cache import FitCache, backtest_key, fit_key
from frontier.store.countsfile import save_counts
from frontier.store.jobs import Jobs
from tests.simulated import world
from tests.waiting import has_ended, until

pytestmark = pytest.mark.slow  # each test starts a worker process

SMALL, LARGE = world()[0], world(12, 60, (0, 99))[0]


def submit(jobs, owner, seed=1, slow=False):
    counts, settings = (
        LARGE if slow else SMALL,
        FitSettings(method="nuts" if slow else "laplace", seed=seed),
    )
    key = fit_key(counts, settings)
    jobs.submit(owner, key, "a fit", counts, {"kind": "fit", "settings": asdict(settings)})
    return key


def workers(parent=None):
    alive = [
        child
        for child in psutil.Process(parent).children()
        if child.status() != psutil.STATUS_ZOMBIE
    ]
    return [child for child in alive if queue.WORKER in child.cmdline()]


@pytest.fixture
def jobs(home):
    made = Jobs(home / "jobs", home / "fits")
    yield made
    for owner in ("ann", "bo", "cy"):
        for job in reversed(made.of(owner)):
            made.cancel(owner, job.id)
    until(lambda: not workers())


def test_identical_requests_share_one_job(jobs):
    key = submit(jobs, "ann")
    assert submit(jobs, "bo") == key
    assert len(workers()) == 1
    jobs.cancel("ann", key)
    until(lambda: jobs.of("bo")[0].state == "done")
    assert FitCache().get(key).populations == ("A", "B", "C")
    assert jobs.of("ann") == []


def test_the_queue_is_bounded_and_private(jobs, monkeypatch):
    monkeypatch.setattr(queue, "MAX_WAITING", 3)
    first = submit(jobs, "ann", slow=True)
    for owner, seed in (("ann", 2), ("bo", 3), ("ann", 4)):
        submit(jobs, owner, seed)
    assert [job.place for job in jobs.of("ann")] == [0, 1, 3]
    assert [job.place for job in jobs.of("bo")] == [2]
    with pytest.raises(FrontierError, match="3 jobs under way"):
        submit(jobs, "ann", 5)
    with pytest.raises(FrontierError, match="queue is full"):
        submit(jobs, "cy", 6)
    with pytest.raises(FrontierError, match="no such job"):
        jobs.cancel("bo", first)
    with pytest.raises(FrontierError, match="no such job"):
        jobs.retry("bo", "never submitted")
    (running,) = workers()
    jobs.cancel("ann", first)
    assert not running.is_running()
    until(lambda: jobs.of("bo")[0].place == 1)


def test_a_dead_job_shows_as_failed_and_can_be_retried(jobs):
    key = submit(jobs, "ann")
    workers()[0].kill()
    until(lambda: jobs.of("ann")[0].state == "failed")
    jobs.retry("ann", key)
    until(lambda: jobs.of("ann")[0].state == "done")
    assert FitCache().get(key)


def test_a_users_files_are_not_run_in_the_workers_place(jobs, tmp_path, monkeypatch):
    for name in ("frontier", "random"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    key = submit(jobs, "ann")
    until(lambda: not jobs.of("ann")[0].is_active)
    assert jobs.of("ann")[0].state == "done" and FitCache().get(key)


@pytest.mark.parametrize("can_be_kept", [True, False])
def test_a_status_that_cannot_be_written_does_not_decide_a_job(can_be_kept, jobs, home):
    key = submit(jobs, "ann")
    (home / "jobs" / key / "status.json").mkdir()  # while the worker loads its libraries
    if not can_be_kept:
        FitCache().path(key).mkdir(parents=True)
    until(lambda: not jobs.of("ann")[0].is_active)
    (job,) = jobs.of("ann")
    if can_be_kept:
        assert job.state == "done" and FitCache().get(key)
    else:
        assert job.state == "failed" and "could not be written down" in job.message


def test_a_status_that_stays_open_is_not_waited_for_at_every_step(windows, tmp_path, monkeypatch):
    def work(folder, request, progress):
        for step in range(50):
            progress(step / 50, "Sampling")

    tried = []
    monkeypatch.setattr(worker, "exit_with_parent", id)
    monkeypatch.setattr(worker, "_work", work)
    monkeypatch.setattr(
        worker, "write_json", lambda path, said: tried.append(said) or queue.write_json(path, said)
    )
    windows.hold(tmp_path / "status.json")
    worker.main(tmp_path, parent=1)
    assert tried == [{"done": 0.0, "message": "Sampling"}, {"finished": True}]


def test_a_status_is_read_once_it_has_been_replaced(windows, tmp_path):
    queue.write_json(path := tmp_path / "status.json", {"done": 0.5})
    windows.hold(path, times=2, against_reading=True)
    assert queue.read_json(path)["done"] == 0.5


def test_a_closed_queue_starts_nothing_more_and_keeps_its_requests(jobs, home):
    submit(jobs, "ann", slow=True)
    submit(jobs, "ann", seed=2)
    jobs.close()
    time.sleep(0.2)
    assert not workers()
    assert [job.state for job in Jobs(home / "jobs", home / "fits").of("ann")] == ["failed"] * 2


def test_a_fit_that_cannot_be_kept_fails_its_job(jobs, home):
    (home / "fits" / f"{fit_key(SMALL, FitSettings())}.nc").mkdir(parents=True)
    submit(jobs, "ann")
    until(lambda: not jobs.of("ann")[0].is_active)
    (job,) = jobs.of("ann")
    assert (job.state, job.message.split(".")[0]) == ("failed", "The fit is not cached")


@pytest.mark.parametrize("kind", ["fit", "backtest"])
def test_a_job_from_an_earlier_release_can_be_retried(kind, home):
    """Its folder is named for a digest of the model's code as it was then."""
    folder = home / "jobs" / "0123456789abcdef"
    folder.mkdir(parents=True)
    save_counts(SMALL, folder / "counts.npz")
    saved = Path(__file__).parents[1] / "formats/v1/jobs/back-test/request.json"
    request = json.loads(saved.read_bytes()) | {"owner": "ann", "cache": str(home / "fits")}
    (folder / "request.json").write_text(json.dumps(request | {"kind": kind}))
    jobs = Jobs(home / "jobs", home / "fits")
    jobs.retry("ann", folder.name)
    until(lambda: not jobs.of("ann")[0].is_active)
    assert jobs.of("ann")[0].state == "done"
    if kind == "fit":
        assert FitCache().get(fit_key(SMALL, FitSettings(exclude_years=(1985,))))
    else:
        shared = FitSettings(exclude_years=(1985,), jump_off="observed")
        settings = BacktestSettings(("lee-carter",), (1995,), 3, shared)
        assert FitCache().scores(backtest_key(SMALL, settings)) is not None


def test_a_killed_server_leaves_no_worker_and_a_failed_job(home):
    script = f"""
import os, time
from pathlib import Path
from frontier.store.jobs import Jobs
from tests.store.test_jobs import submit
jobs = Jobs(Path({str(home)!r}) / "jobs", Path({str(home)!r}) / "fits")
submit(jobs, "ann", slow=True)
while not jobs.of("ann")[0].done:
    time.sleep(0.05)
print(os.getpid(), flush=True)
time.sleep(100)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as server:
        parent = int(server.stdout.readline())
        (running,) = workers(parent)
        psutil.Process(parent).kill()
    until(lambda: has_ended(running))
    (job,) = Jobs(home / "jobs", home / "fits").of("ann")
    assert (job.state, job.message) == ("failed", "The app stopped before this was finished.")
    assert FitCache().listing().empty
