# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs in the guest: drives /sys/kernel/mm/asap as an activity manager would, and as it should not."""
import errno
import mmap
import os
import random
import subprocess
import time

import sysfs

PAGES = 1024
MADV_PAGEOUT = 21
CONTENTS = [random.Random(page).randbytes(64) * 64 for page in range(PAGES)]
folder = sysfs.Folder("asap")
put, get, refusal = folder.put, folder.get, folder.refusal


def threads(kind):
    """The scheduling policy and the cores of each thread."""
    pids = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    return [
        (os.sched_getscheduler(pid), os.sched_getaffinity(pid))
        for pid in sorted(pids)
        if get(f"/proc/{pid}/comm").startswith(f"asap-{kind}")
    ]


def it_is_off_and_refuses_bad_input():
    assert (get("file"), get("anon"), threads("")) == ("0", "0", [])
    for name, value in ("batch_pages", 0), ("batch_pages", 65), ("file", "x"), ("core_policy", "all"):
        assert refusal(name, value) == errno.EINVAL, name
    assert refusal("switch_begin", os.getpid()) == errno.ESRCH
    put("attach", os.getpid())
    assert refusal("attach", os.getpid()) == errno.EEXIST
    for extent in "0 1 /dev/null", "0 0 /bin/sh", "4294967295 2 /bin/sh", "0 /bin/sh":
        assert refusal("add_candidate", f"{os.getpid()} {extent}") == errno.EINVAL, extent
    put("detach", os.getpid())


def threads_follow_the_core_policy():
    little, big = {0, 1, 2, 3}, {4, 5, 6, 7}
    put("anon", 1)
    put("file", 1)
    assert threads("anon") == [(os.SCHED_IDLE, {core}) for core in range(8)]
    assert threads("file") == [(os.SCHED_OTHER, big)] + 7 * [(os.SCHED_IDLE, little | big)]
    for policy, count, cores in ("big-1", 1, big), ("big-4", 4, big), ("little-4", 4, little):
        put("core_policy", policy)
        assert threads("file") == count * [(os.SCHED_OTHER, cores)], policy
    put("file", 0)


def is_intact(memory):
    return all(memory[page * 4096 : (page + 1) * 4096] == CONTENTS[page] for page in range(PAGES))


def in_mid_prepage(action):
    """An app with all its memory in the target table, and in zram, does this early in a switch."""
    child = os.fork()
    if child:
        assert os.waitpid(child, 0)[1] == 0, action.__name__
        return
    memory = mmap.mmap(-1, PAGES * 4096, mmap.MAP_PRIVATE)
    put("attach", os.getpid())
    put("switch_begin", os.getpid())
    memory.write(b"".join(CONTENTS))
    put("switch_end", os.getpid())
    put("switch_begin", os.getpid())
    assert is_intact(memory)
    put("switch_end", os.getpid())

    memory.madvise(MADV_PAGEOUT)
    counter = os.open("/sys/kernel/mm/asap/stats/anon_prepaged", os.O_RDONLY)
    before = prepaged = int(os.pread(counter, 32, 0))
    put("switch_begin", os.getpid())
    while prepaged == before:
        prepaged = int(os.pread(counter, 32, 0))
    assert prepaged - before < PAGES, "prepaging was over before the race"
    action(memory)
    os._exit(0)


def exits(memory):
    pass


def executes(memory):
    os.execv("/bin/true", ["true"])


def forks(memory):
    child = os.fork()
    if child:
        assert os.waitpid(child, 0)[1] == 0
    assert is_intact(memory)


def unmaps(memory):
    memory.close()
    fresh = mmap.mmap(-1, PAGES * 4096, mmap.MAP_PRIVATE)
    time.sleep(0.02)
    assert fresh.read() == bytes(PAGES * 4096)


def overwrites(memory):
    for page in reversed(range(PAGES)):
        memory[page * 4096] = 0
    time.sleep(0.02)
    assert all(memory[p * 4096 : (p + 1) * 4096] == b"\0" + CONTENTS[p][1:] for p in range(PAGES))


def is_switched_away_from(memory):
    cut_short = int(get("stats/switches_cut_short"))
    put("switch_begin", os.getppid())
    prepaged = get("stats/anon_prepaged")
    time.sleep(0.02)
    assert get("stats/anon_prepaged") == prepaged
    assert int(get("stats/switches_cut_short")) == cut_short + 1
    assert is_intact(memory)
    put("switch_end", os.getppid())


it_is_off_and_refuses_bad_input()
threads_follow_the_core_policy()

put("/sys/block/zram0/disksize", "64M")
subprocess.run("mkswap /dev/zram0 && swapon /dev/zram0", shell=True, check=True, capture_output=True)
put("attach", os.getpid())
for race in exits, executes, forks, unmaps, overwrites, is_switched_away_from:
    in_mid_prepage(race)
time.sleep(0.1)
assert len(get("/proc/asap/apps").splitlines()) == 1, "an app that exited is still attached"
assert threads("anon") == [(os.SCHED_IDLE, {core}) for core in range(8)]
assert get("/proc/sys/kernel/tainted") == "0"
print("passed")
