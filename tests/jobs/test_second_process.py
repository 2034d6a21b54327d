import os
import pickle
from functools import partial

import pytest

from planmaker import load, solve
from planmaker.jobs import second_process as module
from planmaker.jobs.file_makers import prepare_report
from planmaker.jobs.options import Options
from planmaker.jobs.report_job import report_job
from planmaker.jobs.second_process import second_process
from planmaker.resources import sample_paths


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(module, "cores", lambda: 2)


def test_parts_are_done_elsewhere_and_each_gets_its_own_result():
    large = bytes(1_000_000)  # More than a pipe holds, both ways.
    with second_process() as other:
        results = [other.start(part) for part in (partial(bytes, large), os.getpid, partial(len, large))]
        length, process, echo = (result() for result in reversed(results))
    assert (length, echo) == (len(large), large)
    assert process != os.getpid()


def test_an_error_is_raised_here_and_later_parts_are_still_done():
    with second_process() as other:
        failing, later = other.start(partial(int, "x")), other.start(partial(int, "7"))
        with pytest.raises(ValueError, match="'x'"):
            failing()
        assert later() == 7


def die_unless_in(process):
    return process if os.getpid() == process else os._exit(1)


def test_the_part_is_done_here_if_the_process_dies():
    with second_process() as other:
        assert other.start(partial(die_unless_in, os.getpid()))() == os.getpid()


def test_a_part_that_cannot_be_sent_is_done_here():
    with second_process() as other:
        assert other.start(lambda: os.getpid())() == os.getpid()


def test_the_part_is_done_here_if_no_process_can_start(monkeypatch):
    monkeypatch.setattr(module.sys, "executable", "no-such-python")
    with second_process() as other:
        assert other.start(os.getpid)() == os.getpid()


def test_one_core_gets_no_second_process(monkeypatch):
    monkeypatch.setattr(module, "cores", lambda: 1)
    with second_process() as other:
        assert other.start(os.getpid)() == os.getpid()


def test_a_report_with_a_flywheel_is_the_same_from_two_processes_as_from_one():
    solution, options = solve(load("crank-press")), Options("A1", "ru")
    with second_process() as other:
        other.start(prepare_report)
        shared = report_job(solution, options, other=other).files
        assert other.start(os.getpid)() != os.getpid(), "the second process met an error"
    assert dict(shared) == dict(report_job(solution, options).files)


@pytest.mark.parametrize("name", sample_paths())
def test_every_solution_can_be_sent_to_another_process(name):
    solution = solve(load(name))
    assert pickle.loads(pickle.dumps(solution)).to_dict() == solution.to_dict()
