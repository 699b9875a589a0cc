"""However a table is run or interrupted, its bytes are the same."""

import io
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from exactstats.errors import RunError
from exactstats.reports import write_book, write_table
from exactstats.tables import book, table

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
            both = table("t.isf", {"df": "1..3", "q": "0.1/df"}, digits=9, engine="both")
            rows = list(both.rows(scheduler=client.scheduler.address))
            assert rows == list(both)
            assert {row.check for row in rows} == {"confirmed"}
            two = [{"function": name, "grid": {"x": "1..9"}} for name in ("norm.sf", "sqrt(x)")]
            pages = [io.StringIO(), io.StringIO()]
            for page, scheduler in zip(pages, (None, client.scheduler.address), strict=True):
                write_book(book({"table": two}), page, format="html", scheduler=scheduler)
            assert pages[0].getvalue() == pages[1].getvalue()
        assert output.read_text() == expected
    finally:
        for process in processes:
            process.kill()
            process.wait()


# What Dask 2024.8 does when a later client greets it.
OLD_SCHEDULER = """
import asyncio, distributed

class Old(distributed.Scheduler):
    def identity(self):
        return super().identity()

    def versions(self, packages=None):
        return {"packages": {"distributed": "2024.8.0"}}

async def main():
    async with KIND(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()

asyncio.run(main())
"""


@contextmanager
def scheduler_process(kind):
    pytest.importorskip("distributed")
    code = [sys.executable, "-c", OLD_SCHEDULER.replace("KIND", kind)]
    with subprocess.Popen(code, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process, process.stdout.readline().decode().strip()
        finally:
            process.kill()


def test_a_scheduler_of_another_version_is_named():
    with scheduler_process("Old") as (_, address):
        run = subprocess.run(command("--scheduler", address), capture_output=True, text=True)
    (line,) = run.stderr.splitlines()
    assert (run.returncode, run.stdout) == (2, "")
    assert "runs Dask 2024.8.0" in line


def test_a_scheduler_that_goes_away_costs_one_line():
    with scheduler_process("distributed.Scheduler") as (scheduler, address):
        arguments = command("--scheduler", address)
        with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as run:
            assert "no workers" in run.stderr.readline()
            scheduler.terminate()
            lines = [line for line in run.stderr if "no workers" not in line]
    assert run.returncode == 2
    assert len(lines) == 1
    assert "the cluster failed" in lines[0]


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "csv", "json"])
@pytest.mark.parametrize("grid", [{"df": "5"}, {"df": "5,6"}])
def test_the_first_rows_come_before_the_rest_are_computed(format, grid):
    class Head(io.StringIO):
        def write(self, text):
            if "0.18160873" in text:  # R's pt(1, 5, lower.tail = FALSE)
                raise BrokenPipeError

    def progress(done, total):
        assert done < 300

    wanted = table("t.sf", {"x": "1..1000000", **grid})
    with pytest.raises(BrokenPipeError):
        write_table(wanted, Head(), format=format, progress=progress)


def test_streamed_text_has_the_cells_of_the_file(cli, tmp_path):
    request = "table chi2.isf df=0..1100 q=0.5,0.01 --decimals 3"
    streamed = cli(request)
    assert cli(request, "--output", tmp_path / "t.txt").err == streamed.err
    assert "2 of 2,202 cells have no value" in streamed.err
    lines = (tmp_path / "t.txt").read_text().splitlines()
    assert [*map(str.split, streamed.out.splitlines())] == [*map(str.split, lines)]


@pytest.mark.parametrize("jobs", [0, 1])
def test_the_journal_is_closed_before_it_is_deleted(cli, tmp_path, monkeypatch, jobs):
    """Windows cannot delete an open file. With no jobs, the run fails before its first cell."""
    files, open_file, unlink = [], Path.open, Path.unlink

    def opening(path, *arguments, **named):
        files.append(open_file(path, *arguments, **named))
        return files[-1]

    def unlinking(path, **named):
        assert all(file.closed for file in files if file.name == str(path))
        unlink(path, **named)

    monkeypatch.setattr(Path, "open", opening)
    monkeypatch.setattr(Path, "unlink", unlinking)
    cli("table t.sf x=1,2 df=3,4 --jobs", jobs, "--output", tmp_path / "t.txt")
    assert files
    assert [path.name for path in tmp_path.iterdir()] == ["t.txt"] * jobs
