"""However a table is run or interrupted, its bytes are the same."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from exactstats.errors import RunError
from exactstats.reports import write_table
from exactstats.tables import table

REQUEST = "table t.isf df=0..300 q=0.1,0.01,1e-9 --digits 60 --format csv"
STORED = "table t.isf df=0..4 q=0.05,0.01 --decimals 3 --format csv"


@pytest.fixture(scope="module")
def expected():
    return subprocess.run(command(), capture_output=True, text=True).stdout


def command(*more):
    return [sys.executable, "-m", "exactstats", *REQUEST.split(), *map(str, more)]


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("the condition never came about")


def cells_in(partial):
    return partial.read_bytes().count(b"\n") - 1 if partial.exists() else 0


def is_running(group):
    listed = subprocess.run(["ps", "-e", "-o", "pgid=,stat="], capture_output=True, text=True)
    lines = map(str.split, listed.stdout.splitlines())
    return any(int(pgid) == group and not state.startswith("Z") for pgid, state in lines)


def test_jobs(cli, expected):
    assert len(expected.splitlines()) == 904
    assert cli(REQUEST, "--jobs", 2)[:2] == (2, expected)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_resumes(cli, tmp_path, expected, jobs, how):
    output, partial = tmp_path / "t.csv", tmp_path / "t.csv.partial"
    run = subprocess.Popen(
        command("--output", output, "--jobs", jobs),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for(lambda: cells_in(partial) > 20)
    # A terminal interrupts the whole group. `kill -9` takes the parent alone.
    (os.killpg if how == signal.SIGINT else os.kill)(run.pid, how)
    said = run.communicate(timeout=60)[1]
    assert not output.exists()
    if how == signal.SIGINT:
        assert (run.returncode, "--resume" in said, "Traceback" in said) == (130, True, False)
    if shutil.which("ps"):
        wait_for(lambda: not is_running(run.pid))

    kept = cells_in(partial)
    assert "add --resume" in cli(REQUEST, "--output", output).err
    assert "different request" in cli(REQUEST, "--output", output, "--resume", "--digits", 9).err
    status, _, err = cli(REQUEST, "--output", output, "--resume")
    assert f"resuming after {kept} of 903" in err
    assert (status, output.read_text()) == (2, expected)
    assert os.listdir(tmp_path) == ["t.csv"]


@pytest.mark.parametrize(("room", "least"), [(5000, 50), (64_200, 903)])
def test_a_full_disk_loses_nothing(cli, tmp_path, room, least):
    import resource

    output = tmp_path / "t.json"
    output.write_text("old")
    run = subprocess.run(
        command("--format", "json", "--output", output),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (run.returncode, output.read_text()) == (2, "old")
    assert "cannot write" in run.stderr.splitlines()[-1]
    assert cells_in(tmp_path / "t.json.partial") >= least
    cli(REQUEST, "--format", "json", "--output", output, "--resume")
    assert output.read_text() == cli(REQUEST, "--format", "json").out
    assert os.listdir(tmp_path) == ["t.json"]


def test_a_run_interrupted_in_format_1_resumes(cli, data, tmp_path):
    shutil.copy(data / "stored" / "t.csv.partial", tmp_path)
    assert "resuming after 5 of 10" in cli(STORED, "--output", tmp_path / "t.csv", "--resume").err
    assert (tmp_path / "t.csv").read_text() == cli(STORED).out


def test_a_damaged_cell_is_computed_again(cli, data, tmp_path):
    stored = (data / "stored" / "t.csv.partial").read_bytes()
    (tmp_path / "t.csv.partial").write_bytes(stored.replace(b"31.821", b"31.822"))
    assert "resuming after 3 of 10" in cli(STORED, "--output", tmp_path / "t.csv", "--resume").err
    assert (tmp_path / "t.csv").read_text() == cli(STORED).out


def test_someone_elses_file_is_left_alone(cli, tmp_path):
    (tmp_path / "t.partial").write_text("my notes")
    assert "in the way" in cli(STORED, "--output", tmp_path / "t").err
    assert (tmp_path / "t.partial").read_text() == "my notes"


def test_changed_points_are_a_different_request(tmp_path):
    def stop(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_table(table("norm.sf", points={"x": [1, 2, 3]}), tmp_path / "t", progress=stop)
    with pytest.raises(RunError, match="different request"):
        write_table(table("norm.sf", points={"x": [1, 2, 4]}), tmp_path / "t", resume=True)


def test_two_runs_cannot_share_a_file(tmp_path):
    wanted = table("norm.sf", {"x": "1..2"})

    def intrude(done, total):
        with pytest.raises(RunError, match="another run"):
            write_table(wanted, tmp_path / "t", resume=True)

    assert write_table(wanted, tmp_path / "t", progress=intrude) == 0


def test_a_dask_cluster_that_loses_a_worker(tmp_path, expected):
    distributed = pytest.importorskip("distributed")
    dask, quiet = [sys.executable, "-m", "dask"], {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", "cluster.json"]
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *local], **quiet)]
    try:
        worker = [*dask, "worker", "--nthreads", "1", "--no-nanny", *local]
        processes += [subprocess.Popen(worker, **quiet) for _ in range(2)]
        with distributed.Client(scheduler_file=str(tmp_path / "cluster.json")) as client:
            client.wait_for_workers(2, timeout=120)
            output = tmp_path / "t.csv"
            arguments = command("--scheduler", client.scheduler.address, "--output", output)
            processes.append(subprocess.Popen(arguments, stderr=subprocess.DEVNULL))
            wait_for(lambda: cells_in(tmp_path / "t.csv.partial") > 20)
            processes[1].kill()
            assert not output.exists()
            assert processes[-1].wait(120) == 2
            assert len(client.nthreads()) == 1
        assert output.read_text() == expected
    finally:
        for process in processes:
            process.kill()
            process.wait()
