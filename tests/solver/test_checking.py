"""What becomes of a search's proofs when time is short, and what is shown meanwhile."""

import re
import time

import pytest

import certsolve
from certsolve.certificate import certify
from certsolve.solver.compute import Settings, solve
from certsolve.solver.search.progress import Progress
from certsolve.system.deadline import NEVER, OutOfTime


@pytest.mark.parametrize(("affordable", "points"), [(1000, 33), (10, None)])
def test_a_check_that_does_not_end_in_time_leaves_bounds(affordable, points, monkeypatch):
    def slow(tensor, claim, vertices, *args, **options):
        if claim["kind"] != "bounds" or len(vertices) > affordable:
            raise OutOfTime("the time limit was reached")
        return certify(tensor, claim, vertices, *args, **options)

    monkeypatch.setattr("certsolve.solver.checking.certify", slow)
    monkeypatch.setattr("certsolve.solver.checking._FIRST", 1)
    result = solve(certsolve.read_tensor("unit(3)"), Settings(jobs=1, deadline=NEVER.within(3600)))
    assert (result.certificate.verdict.claim, result.timed_out) == ("bounds", True)
    assert "during the check" in result.obstacle
    assert len(result.certificate.points) == points if points else 8 <= len(result.certificate.points) < 33


@pytest.mark.skipif("sys.platform != 'linux'")
def test_one_job_does_not_finish_the_task_in_hand(monkeypatch):
    monkeypatch.setattr("certsolve.solver.search.tasks.scale", lambda *args: time.sleep(3600))
    assert certsolve.compute("w(3)", jobs=1, time_limit=0.3).claim == "bounds"


def test_progress_covers_the_search_and_the_check():
    lines = []
    solve(certsolve.read_tensor("unit(3)"), Settings(jobs=1), show=lines.append)
    assert re.match(r"\d+:\d\d searching: \d+ vertices and \d+ cuts proved, \d+ points open", lines[0])
    assert re.match(r"\d+:\d\d checking[:,] ", lines[-1])


def test_the_rate_is_the_recent_one(monkeypatch):
    clock, lines = iter([0, 1, 100, 110, 110.01, 111]), []
    monkeypatch.setattr("certsolve.solver.search.progress.time.monotonic", lambda: next(clock))
    progress = Progress(lines.append)
    for done in (0, 5000, 5200, 5201):
        progress.report("searching", done, f"{done} of 9000", 9000)
    progress.report("next", 0, "begun")
    monkeypatch.undo()
    assert lines[2:] == ["1:50 searching, about 3 min left: 5200 of 9000, 20/s", "1:51 next: begun"]


def test_slow_steps_do_not_blow_up_the_estimate_of_a_check(monkeypatch):
    """The second check of the same stage begins at 0 again."""
    clock, lines = iter([0, 0, 60, 100, 101, 111]), []
    monkeypatch.setattr("certsolve.solver.search.progress.time.monotonic", lambda: next(clock))
    count = Progress(lines.append).counter("checking")
    for done in (0, 5999, 6000, 0, 1000):
        count(done, 9000)
    monkeypatch.undo()
    assert lines[2:] == [
        "1:40 checking, about 50 s left: 6000 of 9000, 60/s",
        "1:41 checking: 0 of 9000",
        "1:51 checking, about 80 s left: 1000 of 9000, 100/s",
    ]
