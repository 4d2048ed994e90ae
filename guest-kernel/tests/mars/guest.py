# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs in the guest as an app and its activity manager. Arguments: the swap area, then case names."""
import ctypes
import errno
import mmap
import os
import signal
import struct
import sys
import time

import sysfs

PAGE = 4096
EXTENT_PAGES = 64
AREA_PAGES = 32 * EXTENT_PAGES
MAP_LOCKED = 0x2000
MADV_COLD = 20
MADV_PAGEOUT = 21
MADV_POPULATE_WRITE = 23
AREA = sys.argv[1]
libc = ctypes.CDLL(None, use_errno=True)
folder = sysfs.Folder("mars")
put, get, refusal = folder.put, folder.get, folder.refusal


def field(path, name):
    return int(get(path).split(name, 1)[1].split()[0])


def count(name):
    return int(get("stats/" + name))


def swap_on():
    descriptor = os.open(AREA, os.O_WRONLY | os.O_CREAT, 0o600)
    if not AREA.startswith("/dev/"):
        os.posix_fallocate(descriptor, 0, AREA_PAGES * PAGE)
    os.write(descriptor, struct.pack("1024xII3054x10s", 1, AREA_PAGES - 1, b"SWAPSPACE2"))
    os.fsync(descriptor)
    os.close(descriptor)
    assert libc.swapon(AREA.encode(), 0) == 0, ctypes.get_errno()


def swap_off():
    assert libc.swapoff(AREA.encode()) == 0, ctypes.get_errno()
    assert field("/proc/meminfo", "SwapFree:") == 0


class App:
    """Memory that is charged to a cgroup of its own. Every 50th page is zeros."""

    made = 0

    def __init__(self, pages, flags=mmap.MAP_PRIVATE):
        App.made += 1
        self.number, self.pages = App.made, list(range(pages))
        self.cgroup = f"/sys/fs/cgroup/test{self.number}"
        os.mkdir(self.cgroup)
        self.id = os.stat(self.cgroup).st_ino
        self.memory = mmap.mmap(-1, pages * PAGE, flags=flags)
        put(self.cgroup + "/cgroup.procs", 0)
        self.memory.madvise(MADV_POPULATE_WRITE)
        put("/sys/fs/cgroup/cgroup.procs", 0)
        for page in self.pages:
            self.memory.write(self.contents(page))

    def contents(self, page):
        return struct.pack("II", self.number, page) * 512 if page % 50 else bytes(PAGE)

    def page_out(self, first=0, pages=None):
        self.memory.madvise(MADV_PAGEOUT, first * PAGE, (pages or len(self.pages)) * PAGE)

    def reclaim(self):
        """Also drops the pages that stay in the swap cache after they are written."""
        for _ in range(2):
            time.sleep(1)
            refusal(self.cgroup + "/memory.reclaim", "64M")

    def free(self, pages):
        for page in pages:
            self.memory.madvise(mmap.MADV_DONTNEED, page * PAGE, PAGE)
            self.pages.remove(page)

    def is_whole(self):
        return all(self.memory[n * PAGE : (n + 1) * PAGE] == self.contents(n) for n in self.pages)

    def relaunch(self):
        """Returns the pages and the requests that the kernel read unasked."""
        pages, requests = count("pages_read"), count("read_requests")
        put("launch", self.id)
        put("launch", 0)
        while get("launch") == "1":
            time.sleep(0.05)
        return count("pages_read") - pages, count("read_requests") - requests


def interleaved(pages):
    apps = App(pages), App(pages, mmap.MAP_SHARED), App(pages)
    for first in range(0, pages, 4):
        for app in apps:
            app.page_out(first, 4)
    for app in apps:
        app.reclaim()
    return apps


def bad_input():
    for name, value in ("extent_kb", 300), ("extent_kb", 32), ("protect", 2), ("apps", "1 king"):
        assert refusal(name, value) == errno.EINVAL, name
    for name, value in ("launch", 99999), ("foreground", 99999), ("apps", "99999 app"):
        assert refusal(name, value) == errno.ENOENT, name
    put("enabled", 0)
    assert refusal("launch", 1) == errno.ENODEV
    put("enabled", 1)


def whole_extents():
    for app in interleaved(4 * EXTENT_PAGES):
        app.free(range(1, EXTENT_PAGES, 2) if app.number % 3 == 1 else [])
        pages, requests = app.relaunch()
        assert 0 <= pages - len(app.pages) < 16 and 4 <= requests <= 6, (pages, requests)
        faults = field("/proc/vmstat", "pswpin")
        assert app.is_whole()
        assert field("/proc/vmstat", "pswpin") - faults < 16


def fork_and_exit():
    app = App(8 * EXTENT_PAGES)
    app.page_out()
    app.reclaim()
    put("launch", app.id)
    children = []
    for _ in range(2):
        children.append(os.fork() or os._exit(0 if app.is_whole() else 1))
    os.kill(children[0], signal.SIGKILL)
    app.memory.close()
    put("launch", 0)
    assert os.waitpid(children[1], 0)[1] == 0
    os.waitpid(children[0], 0)


def nearly_full():
    shared = count("extents_shared")
    first = App(AREA_PAGES + 64)
    first.page_out()
    first.reclaim()
    assert field("/proc/meminfo", "SwapFree:") == 0
    first.free(range(0, 1024, 4))
    second = App(128)
    second.page_out()
    second.reclaim()
    assert count("extents_shared") > shared
    assert 128 <= second.relaunch()[0] < 144
    assert first.is_whole() and second.is_whole()


def swapoff_and_switches_in_mid_read():
    for disturb in swap_off, lambda: put("extent_kb", 128), lambda: put("enabled", 0):
        app = App(8 * EXTENT_PAGES)
        app.page_out()
        app.reclaim()
        put("launch", app.id)
        disturb()
        put("launch", 0)
        assert app.is_whole()
        if disturb is swap_off:
            swap_on()
    # Pages that the stock allocator has placed are found too.
    app = App(128)
    app.page_out()
    app.reclaim()
    put("enabled", 1)
    assert app.relaunch()[0] >= 128 and app.is_whole()


def discards():
    kept, gone = App(EXTENT_PAGES), App(12 * EXTENT_PAGES)
    for app in kept, gone:
        app.page_out()
        app.reclaim()
    extents, requests = count("extents_discarded"), count("discard_requests")
    gone.memory.close()
    time.sleep(3)
    assert count("extents_discarded") - extents >= 10
    assert count("discard_requests") - requests <= 2
    assert kept.is_whole()


def reserve():
    def low_watermark():
        return field("/proc/zoneinfo", "low ")

    stock = low_watermark()
    app = App(512)
    put("apps", f"{app.id} app")
    app.page_out()
    app.reclaim()
    assert 512 <= low_watermark() - stock == int(get("reserve_kb")) // 4 < 528
    put("launch_limit_ms", 1000)
    put("launch", app.id)
    assert low_watermark() == stock
    time.sleep(2)  # The launch never ends.
    assert low_watermark() > stock
    put("launch", 0)
    put("apps", f"{app.id} none")
    time.sleep(1)
    assert low_watermark() == stock


def protection():
    """kswapd is given a goal that it cannot reach, so it takes all that it may."""
    apps = [App(128) for _ in range(3)]
    for app in apps:
        app.memory.madvise(MADV_COLD)
    put("foreground", apps[0].id)
    put("apps", f"{apps[1].id} service")
    spare = (field("/proc/meminfo", "MemAvailable:") - 20 * 1024) * 1024
    with mmap.mmap(-1, spare, flags=mmap.MAP_PRIVATE | MAP_LOCKED):
        put("/proc/sys/vm/watermark_scale_factor", 3000)
        for _ in range(50):
            App(16)  # An allocation wakes kswapd.
            time.sleep(0.2)
            swapped = [int(get(app.cgroup + "/memory.swap.current")) // PAGE for app in apps]
            if swapped[2] >= 64:
                break
        put("/proc/sys/vm/watermark_scale_factor", 10)
    assert swapped[:2] == [0, 0] and swapped[2] >= 64, swapped
    put("foreground", 0)


def write_back():
    def dirty_kb():
        get("/proc/sys/vm/stat_refresh")  # Each core holds back a few pages of the count.
        return field("/proc/meminfo", "Dirty:")

    os.sync()
    put("/proc/sys/vm/dirty_expire_centisecs", 10)
    put("/proc/sys/vm/dirty_writeback_centisecs", 10)
    put("launch_limit_ms", 4000)
    with open("/data/dirty", "wb", buffering=0) as file:
        put("launch", App(1).id)
        for flush in os.sync, lambda: os.fsync(file.fileno()), lambda: time.sleep(3):
            file.write(bytes(512 << 10))
            time.sleep(0.6)
            assert get("launch") == "1"
            assert dirty_kb() >= 512, dirty_kb()
            flush()
            assert dirty_kb() < 256
    assert count("writeback_pauses") > 0
    put("launch", 0)


assert get("enabled") == "0"
put("/sys/fs/cgroup/cgroup.subtree_control", "+memory")
put("enabled", 1)
for case in sys.argv[2:]:
    put("extent_kb", EXTENT_PAGES * PAGE // 1024)
    swap_on()
    globals()[case]()
    swap_off()
print("passed")
