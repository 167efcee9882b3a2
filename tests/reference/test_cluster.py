"""`--scheduler`, against clusters that these tests start on loopback."""

import os
import signal
import socket
import sys
from pathlib import Path

import pytest

from refimpl import AccuracyError, InputError, golden
from refimpl.reference import cluster
from refimpl.reference.journal import Journal


@pytest.fixture
def local_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "n_workers": 2}
    # The scheduler serves HTTP even with no dashboard: keep that on loopback too, and off the usual port.
    on_loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(**options, scheduler_kwargs=on_loopback) as started,
        distributed.Client(started, set_as_default=False) as client,
    ):
        yield started.scheduler_address, client


def test_without_dask_one_sentence_says_what_to_install(run, write, small_spec, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = run(f"generate {write(small_spec)} --scheduler unused")
    assert (status, err) == (2, "Error: a scheduler needs Dask distributed: install refimpl[dask].\n")


@pytest.mark.slow
def test_an_address_with_no_scheduler_is_refused(write, small_spec, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            golden.generate(write(small_spec), scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    with pytest.raises(InputError, match="must be an address"):
        golden.generate(write(small_spec), scheduler=" ")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(run, write, local_cluster, monkeypatch):
    address, client = local_cluster
    spec = write('width = "1:2:150"\nheight = 1\ner = 9.6\nbox_width = 9')
    victim = min(client.run(os.getpid).values())
    record, arrived = Journal.record, []

    def record_and_kill(journal, case):
        record(journal, case)
        arrived.append(case)
        if len(arrived) == 20:
            os.kill(victim, signal.SIGKILL)

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "record", record_and_kill)
        assert run(f"generate {spec} --scheduler {address}")[0] == 0
    assert victim not in client.run(os.getpid).values()
    golden.generate(spec, "local.json", workers=1)
    assert Path("spec.json").read_bytes() == Path("local.json").read_bytes()


@pytest.mark.slow
def test_a_run_that_loses_its_scheduler_can_resume(write, local_cluster, monkeypatch):
    address, client = local_cluster
    spec = write('width = "1:2:150"\nheight = 1\ner = 9.6\nbox_width = 9')
    record = Journal.record

    def record_and_close(journal, case):
        record(journal, case)
        client.cluster.close()

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "record", record_and_close)
        with pytest.raises(AccuracyError, match="the scheduler was lost"):
            golden.generate(spec, scheduler=address)
    assert golden.generate(spec, workers=1).resumed


@pytest.mark.slow
def test_workers_of_another_version_are_refused(write, small_spec, local_cluster, monkeypatch):
    monkeypatch.setattr(cluster, "versions", lambda: (("refimpl", "99"),))
    with pytest.raises(InputError, match=r"a worker has refimpl .*, not 99"):
        golden.generate(write(small_spec), scheduler=local_cluster[0])
    assert not Path("spec.json").exists()
