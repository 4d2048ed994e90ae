# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs in the guest. Each argument is a command line of /data/selftests, which runs as an app that
every mechanism in the kernel is watching. Prints, by command, its status and the cases that passed."""
import contextlib
import json
import os
import re
import subprocess
import sys

CGROUP = "/sys/fs/cgroup/selftests"


def tell(path: str, value: object) -> None:
    """A stock kernel has no such file, and a quick test may have ended."""
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        setting = os.open(os.path.join("/sys/kernel/mm", path), os.O_WRONLY)
        with open(setting, "wb", buffering=0) as file:
            file.write(str(value).encode())


def become_the_app() -> None:
    with open(f"{CGROUP}/cgroup.procs", "w") as processes:
        processes.write("0")
    tell("paralfetch/launch", "selftest")


def run(command: str, app: int) -> dict:
    tell("mars/launch", app)
    test = subprocess.Popen(("./" + command).split(), cwd="/data/selftests", text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            preexec_fn=become_the_app)
    tell("asap/attach", test.pid)
    tell("asap/switch_begin", test.pid)
    output = test.communicate()[0]
    tell("mars/launch", 0)
    tell("paralfetch/finish", 1)
    passed = re.findall(r"^ok (\d+) (?!.*# SKIP)", output, re.MULTILINE)
    return {"status": test.returncode, "passed": sorted(map(int, passed)), "output": output[-2000:]}


def main() -> None:
    subprocess.run("mkswap /dev/swap >/dev/null && swapon /dev/swap", shell=True, check=True)
    with open("/sys/fs/cgroup/cgroup.subtree_control", "w") as controllers:
        controllers.write("+memory")
    os.mkdir(CGROUP)
    app = os.stat(CGROUP).st_ino
    tell("mars/apps", f"{app} app")
    json.dump({command: run(command, app) for command in sys.argv[1:]}, sys.stdout)


main()
