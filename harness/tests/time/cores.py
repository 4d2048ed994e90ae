# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs in the guest: times equal work on sets of cores, and reads their topology."""
import json
import mmap
import os
import time

CORES = range(os.cpu_count())


def time_work(cores):
    began = time.monotonic_ns()
    for core in cores:
        if os.fork() == 0:
            os.sched_setaffinity(0, {core})
            start = time.monotonic_ns()
            for _ in range(150_000):
                pass
            os.write(results_in, b"%020d" % (time.monotonic_ns() - start))
            os._exit(0)
    for _ in cores:
        os.wait()
    whole = time.monotonic_ns() - began
    return {"whole": whole, "loop": max(int(os.read(results_out, 20)) for _ in cores)}


def clock_steps_back():
    """Each core reads the last time that any core published, and then the clock."""
    latest = memoryview(mmap.mmap(-1, 8)).cast("q")
    for core in CORES:
        if os.fork() == 0:
            os.sched_setaffinity(0, {core})
            for _ in range(3000):
                seen = latest[0]
                now = latest[0] = time.monotonic_ns()
                if now < seen:
                    os._exit(1)
            os._exit(0)
    return any([os.wait()[1] for _ in CORES])


def per_core(name):
    return [int(open(f"/sys/devices/system/cpu/cpu{core}/{name}").read()) for core in CORES]


results_out, results_in = os.pipe()
print(json.dumps({
    "little": time_work(CORES[:1]),
    "prime": time_work(CORES[-1:]),
    "all": time_work(CORES),
    "clock_steps_back": clock_steps_back(),
    "capacity": per_core("cpu_capacity"),
    "cluster": per_core("topology/cluster_id"),
}))
