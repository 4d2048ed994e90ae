# SPDX-License-Identifier: GPL-2.0-or-later
"""A notebook. Each note and sketch is a known slice of one text, so it can be checked exactly."""
import html
import json
import os
import random
import zlib

from resident import Damaged, serve

NOTE_BYTES = 2048
SKETCH_BYTES = 16384

with open("/usr/share/common-licenses/GPL-3", "rb") as source:
    TEXT = source.read()


def sketch_offset(number):
    return number * 7919 % (len(TEXT) - SKETCH_BYTES)


class Note:
    def __init__(self, number, dice):
        self.number = number
        self.offset = dice.randrange(len(TEXT) - 2 * NOTE_BYTES)
        length = NOTE_BYTES // 2 + dice.randrange(NOTE_BYTES)
        self.body = TEXT[self.offset : self.offset + length]
        self.title = f"Note {number}: {self.body[:24].decode()}"

    def verify(self):
        if not TEXT.startswith(self.body, self.offset):
            raise Damaged(f"note {self.number} has changed")


class Notebook:
    def __init__(self, state_bytes, media_bytes, seed):
        dice = random.Random(seed)
        self.notes = [Note(number, dice) for number in range(state_bytes // NOTE_BYTES)]
        self.page_length = len(self.notes) // 8
        self.pinned = dice.sample(range(len(self.notes)), self.page_length)
        self.position = 0
        self.sketch_count = media_bytes // SKETCH_BYTES
        self.sketches = os.open("sketches", os.O_RDWR | os.O_CREAT, 0o644)
        for number in range(os.fstat(self.sketches).st_size // SKETCH_BYTES, self.sketch_count):
            offset = sketch_offset(number)
            os.pwrite(self.sketches, TEXT[offset : offset + SKETCH_BYTES], number * SKETCH_BYTES)

    def load_sketch(self, number):
        number %= self.sketch_count
        sketch = os.pread(self.sketches, SKETCH_BYTES, number * SKETCH_BYTES)
        if len(sketch) != SKETCH_BYTES or not TEXT.startswith(sketch, sketch_offset(number)):
            raise Damaged(f"sketch {number} has changed")

    def render(self, number):
        note = self.notes[number % len(self.notes)]
        note.verify()
        if note.number % 4 == 0:
            self.load_sketch(note.number // 4)
        preview = " ".join(note.body[:80].decode().split())
        return f"<li><b>{html.escape(note.title)}</b> {html.escape(preview)}</li>"

    def resume(self):
        page = range(self.position, self.position + self.page_length)
        screen = {"pinned": list(map(self.render, self.pinned)), "page": list(map(self.render, page))}
        return zlib.crc32(json.dumps(screen).encode())

    def use(self, seed):
        dice = random.Random(seed)
        count = len(self.notes)
        self.position = (self.position + dice.randint(-self.page_length, self.page_length)) % count
        for _ in range(16):
            number = (self.position + dice.randrange(self.page_length)) % count
            self.notes[number] = Note(number, dice)
        self.pinned[dice.randrange(self.page_length)] = dice.randrange(count)
        for _ in range(32):
            self.load_sketch(dice.randrange(self.sketch_count))
        return self.position

    def check(self):
        for note in self.notes:
            note.verify()
        return sum(note.offset + len(note.body) for note in self.notes)


serve(Notebook)
