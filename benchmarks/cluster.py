"""The client's share of all CPU time, on a Dask cluster of this machine that is set up as the manual says.

    python benchmarks/cluster.py [TENSOR...] [--workers N] [--kill SECONDS]

The client is `certsolve compute` with the processes that it starts. The time in which the scheduler and the
workers start is not counted. With --kill, one worker gets SIGKILL after so many seconds and the client after
twice as many, and the run is resumed.
"""

import argparse
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from distributed import Client


def family(process):
    return [parent := psutil.Process(process.pid), *parent.children(recursive=True)]


def cpu_seconds(processes):
    """With that of their children, whether these have ended or not."""
    return sum(sum(member.cpu_times()[:4]) for process in processes for member in family(process))


def stop(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        for member in family(process):
            member.kill()
    process.wait()


def start_cluster(folder, workers, cleanup):
    """The scheduler's address, and the processes of the scheduler and the workers."""
    file, processes = folder / "scheduler.json", []
    common = ["--scheduler-file", str(file), "--host", "127.0.0.1", "--no-dashboard"]
    common += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", "--nthreads", "1", "--local-directory", str(folder)]
    for role in (["scheduler", "--port", "0"], *[worker] * workers):
        processes.append(
            subprocess.Popen([sys.executable, "-m", "dask", *role, *common], stderr=subprocess.DEVNULL)
        )
        cleanup.callback(stop, processes[-1])
    with Client(scheduler_file=str(file)) as client:
        client.wait_for_workers(workers, timeout=120)
    return json.loads(file.read_text())["address"], processes


def kill_in_mid_run(command, nanny, seconds):
    client = subprocess.Popen(command)
    time.sleep(seconds)
    max(family(nanny), key=lambda member: member.cpu_times().user).kill()
    time.sleep(seconds)
    if client.poll() is not None:
        sys.exit("the run ended before it could be killed")
    client.kill()
    client.wait()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tensors", nargs="*", default=["generic(6,5,5)", "generic(6,6,6)"])
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--kill", type=float, metavar="SECONDS")
    args = parser.parse_args()
    for tensor in args.tensors:
        with contextlib.ExitStack() as cleanup:
            folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
            address, (scheduler, *workers) = start_cluster(folder, args.workers, cleanup)
            command = [sys.executable, "-m", "certsolve", "compute", tensor, "--scheduler", address]
            command += ["-o", str(folder / "result.json.gz"), "--resume"]
            if args.kill:
                kill_in_mid_run(command, workers[0], args.kill)

            def clocks(scheduler=scheduler, workers=workers):
                return (
                    time.perf_counter(),
                    sum(os.times()[2:4]),
                    cpu_seconds([scheduler]),
                    cpu_seconds(workers),
                )

            before = clocks()
            subprocess.run(command, check=True)
            wall, *cpu = (now - then for now, then in zip(clocks(), before, strict=True))
            print(
                f"{tensor}: {wall:.1f} s; CPU of the client {cpu[0]:.1f} s, the scheduler {cpu[1]:.1f} s, "
                f"the workers {cpu[2]:.1f} s; the client's share {cpu[0] / sum(cpu):.1%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
