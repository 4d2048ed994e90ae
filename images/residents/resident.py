# SPDX-License-Identifier: GPL-2.0-or-later
"""What the residents in Python share: their arguments and the request loop."""
import gc
import sys

MIB = 1 << 20


class Damaged(Exception):
    """The app's state is not what it left there."""


def serve(make_app):
    """Arguments: STATE_MIB MEDIA_MIB SEED."""
    state_mib, media_mib, seed = map(int, sys.argv[1:])
    app = make_app(state_mib * MIB, media_mib * MIB, seed)
    requests = {"resume": app.resume, "use": app.use, "check": app.check, "gc": gc.collect}
    print("ok ready", flush=True)
    for line in sys.stdin:
        name, *numbers = line.split() or [""]
        try:
            if name not in requests:
                raise ValueError(f"unknown request '{name}'")
            print("ok", requests[name](*map(int, numbers)), flush=True)
        except (Damaged, TypeError, ValueError) as error:
            print("bad", error, flush=True)
