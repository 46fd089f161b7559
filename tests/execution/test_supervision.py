"""What becomes of a job in each state of the queue, with SLURM's answers and the clock made up."""

import os
from string import ascii_uppercase, printable
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError
from mudline.execution import control
from mudline.execution.slurm import commands as slurm
from mudline.execution.slurm import supervision
from mudline.execution.slurm.commands import QueuedJob
from mudline.execution.slurm.job_states import PATIENCE_VARIABLE, patience
from mudline.execution.slurm.supervision import Job, Step, Supervisor

PATIENCE = 900
DAY = 86400


class Cluster:
    """One job, with the number 7."""

    def __init__(self, patch, outputs, logs=()):
        self.now, self.queue, self.stored, self.cancelled, self.said = 1e3, {}, 0, [], []
        patch.setattr(supervision, "time", SimpleNamespace(monotonic=lambda: self.now))
        patch.setattr(slurm, "queue", lambda *_: self.queue)
        patch.setattr(slurm, "cancel", lambda numbers, *_: self.cancelled.extend(numbers))
        self.is_drained = False
        patch.setattr(slurm, "is_out_of_service", lambda *_: self.is_drained)
        self.job = Job("The job simulate 0-7", "7", outputs, list(logs))
        self.supervisor = Supervisor("study", self.said.append, PATIENCE, lambda: self.stored, 10)

    def watch(self, seconds, meanwhile=lambda: None):
        """The first step but waiting, and the seconds until it."""
        for waited in range(0, seconds, 10):
            (step,) = self.supervisor.look([self.job])
            if step != Step.WAIT:
                return step, waited
            self.now += 10
            meanwhile()
        return Step.WAIT, seconds


@pytest.fixture
def fake(monkeypatch, tmp_path):
    return Cluster(monkeypatch, [tmp_path / "receipt"], [tmp_path / "log"])


@pytest.mark.parametrize(
    ("state", "reason", "step", "after"),
    [
        ("COMPLETED", "None", Step.FINISH, 0),
        ("RUNNING", "None", Step.WAIT, DAY),
        *(
            ("PENDING", reason, Step.WAIT, DAY)
            for reason in (
                *("Priority", "Resources", "BeginTime", "QOSMaxJobsPerUserLimit"),
                *("AssocGrpCPURunMinutesLimit", "ReqNodeNotAvail, Reserved for maintenance"),
            )
        ),
        *(
            (state, "None", Step.RETRY, 0)
            for state in ("FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL")
        ),
        *(
            (state, "None", Step.REPEAT, 10)
            for state in ("PREEMPTED", "REQUEUE_HOLD", "SPECIAL_EXIT", "RESV_DEL_HOLD", "REVOKED")
        ),
        ("PENDING", "launch failed requeued held", Step.REPEAT, 10),
        *(
            (state, "None", Step.REPEAT, PATIENCE)
            for state in ("SUSPENDED", "STOPPED", "COMPLETING", "CONFIGURING", "A_NEW_STATE")
        ),
        *(
            ("PENDING", reason, Step.GIVE_UP, PATIENCE)
            for reason in (
                *("JobHeldUser", "JobHeldAdmin", "PartitionDown", "AssocGrpCPUMinutesLimit"),
                "ReqNodeNotAvail, UnavailableNodes:n[1-2]",
            )
        ),
        *(
            ("PENDING", reason, Step.GIVE_UP, 20)
            for reason in (
                *("PartitionConfig", "QOSMaxWallDurationPerJobLimit", "InvalidAccount"),
                *("DependencyNeverSatisfied", "BadConstraints"),
            )
        ),
    ],
)
def test_each_state_has_its_step_and_its_cause(fake, state, reason, step, after):
    fake.queue = {"7": QueuedJob(state, reason, "main")}
    assert fake.watch(DAY) == (step, after)
    is_dropped = step not in (Step.WAIT, Step.FINISH)
    assert fake.cancelled == ["7"] * is_dropped
    assert (state in fake.job.cause) == is_dropped
    assert (reason in fake.job.cause) == (is_dropped and reason != "None")
    assert len(fake.said) == (after == PATIENCE)


@given(st.text(ascii_uppercase, min_size=1, max_size=12), st.text(printable, max_size=20))
def test_no_state_but_running_and_pending_is_awaited_for_ever(state, reason):
    with pytest.MonkeyPatch.context() as patch:
        fake = Cluster(patch, [SimpleNamespace(exists=lambda: False)])
        fake.queue = {"7": QueuedJob(state, reason)}
        assert fake.watch(2 * PATIENCE)[0] != Step.WAIT or state in ("RUNNING", "PENDING")


@pytest.mark.parametrize(
    "reason", ["Priority", "Nodes required for job are DOWN, DRAINED or reserved for jobs in"]
)
def test_a_job_waits_for_nodes_that_others_use_but_not_for_drained_ones(fake, reason):
    fake.queue = {"7": QueuedJob("PENDING", reason, "main")}
    assert fake.watch(DAY)[0] == Step.WAIT
    fake.is_drained = True
    assert fake.watch(DAY) == (Step.GIVE_UP, PATIENCE)
    assert "every node is down or drained" in fake.job.cause


def test_a_job_over_its_partition_s_limit_is_fitted_once_more(fake):
    fake.queue = {"7": QueuedJob("PENDING", "PartitionTimeLimit")}
    assert [fake.watch(DAY)[0] for _ in range(2)] == [Step.REPEAT, Step.GIVE_UP]


def test_a_preempted_job_that_slurm_requeues_is_left_to_it(fake):
    fake.queue = {"7": QueuedJob("PREEMPTED")}
    assert fake.watch(DAY, lambda: fake.queue.update({"7": QueuedJob("PENDING")}))[0] == Step.WAIT


def test_a_job_that_is_always_preempted_ends_the_study(fake):
    fake.queue = {"7": QueuedJob("PREEMPTED")}
    assert [fake.watch(DAY)[0] for _ in range(21)] == [Step.REPEAT] * 20 + [Step.GIVE_UP]
    assert "another partition" in fake.job.cause


def test_an_outage_loses_no_job_and_ends_the_study_only_once_nothing_is_stored(fake):
    fake.queue = None
    assert fake.watch(PATIENCE)[0] == Step.WAIT
    fake.queue = {"7": QueuedJob("RUNNING")}
    assert fake.watch(10)[0] == Step.WAIT
    fake.queue = None
    assert fake.watch(DAY, lambda: setattr(fake, "stored", fake.stored + 1))[0] == Step.WAIT
    assert fake.watch(DAY) == (Step.GIVE_UP, PATIENCE + 30)
    assert "has not answered" in fake.job.cause
    assert len(fake.said) == 3


@pytest.mark.parametrize("queue", [None, {}, {"7": QueuedJob("COMPLETING")}])
def test_outputs_on_disk_finish_a_job_that_the_queue_does_not(fake, queue):
    fake.queue = queue
    step, after = fake.watch(DAY, fake.job.outputs[0].touch)
    assert (step, after <= 30) == (Step.FINISH, True)


def test_a_forgotten_job_is_retried_once_it_shows_no_sign_of_life(fake):
    fake.job.logs[0].touch()
    assert fake.watch(600, lambda: os.utime(fake.job.logs[0], (0, fake.now)))[0] == Step.WAIT
    assert fake.watch(DAY) == (Step.RETRY, 30)


def test_a_job_that_slurm_does_not_take_is_offered_while_others_move_and_then_given_up(fake):
    fake.job.number, fake.queue = None, {"6": QueuedJob("RUNNING")}

    def offer():
        fake.now += 100
        return fake.watch(DAY)[0]

    assert {offer() for _ in range(30)} == {Step.REPEAT}
    fake.queue = {"6": QueuedJob("COMPLETED")}
    assert [offer() for _ in range(11)] == [Step.REPEAT] * 10 + [Step.GIVE_UP]


def test_a_new_start_cancels_the_earlier_jobs_that_rest_and_does_not_wait_on_them(
    fake, monkeypatch
):
    states = "SUSPENDED", "PENDING", "COMPLETING", "PREEMPTED", "COMPLETED"
    fake.queue = {state: QueuedJob(state) for state in states}

    def sleep(seconds):
        fake.now += seconds

    monkeypatch.setattr(control, "time", SimpleNamespace(monotonic=lambda: fake.now, sleep=sleep))
    control._wait_for_jobs("study", fake.said.append)
    assert set(fake.cancelled) == {"SUSPENDED", "PENDING"}
    assert "stop by themselves" in fake.said[0]


def test_the_patience_is_a_number_of_minutes(monkeypatch):
    monkeypatch.setenv(PATIENCE_VARIABLE, "0.5")
    assert patience() == 30
    monkeypatch.setenv(PATIENCE_VARIABLE, "1h")
    with pytest.raises(InputError, match="number of minutes"):
        patience()
