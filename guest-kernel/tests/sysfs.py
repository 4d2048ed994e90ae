# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs in the guest: a mechanism's folder of /sys/kernel/mm."""
import os


class Folder:
    """A name that starts with a slash is taken as it is."""

    def __init__(self, mechanism):
        self.path = os.path.join("/sys/kernel/mm", mechanism)

    def put(self, name, value):
        descriptor = os.open(os.path.join(self.path, name), os.O_WRONLY)
        try:
            os.write(descriptor, str(value).encode())
        finally:
            os.close(descriptor)

    def get(self, name):
        with open(os.path.join(self.path, name)) as file:
            return file.read().strip()

    def refusal(self, name, value):
        """The error number of a write, or 0."""
        try:
            self.put(name, value)
        except OSError as error:
            return error.errno
        return 0
