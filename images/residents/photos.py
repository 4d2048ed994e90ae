# SPDX-License-Identifier: GPL-2.0-or-later
"""An image editor on Pillow. The canvas is a ring of tiles, each kept with its checksum."""
import mmap
import os
import random
import zlib

from PIL import Image, ImageDraw, ImageFilter, ImageFont

from resident import Damaged, serve

SIDE = 64
TILE_BYTES = SIDE * SIDE * 4
ICON = 16
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"


def paint(pixels, dice):
    """Draws a few translucent shapes on a tile's pixels."""
    image = Image.frombytes("RGBA", (SIDE, SIDE), pixels)
    pen = ImageDraw.Draw(image)
    for _ in range(3):
        left, top = dice.randrange(SIDE), dice.randrange(SIDE)
        pen.rectangle((left, top, left + 20, top + 20), fill=tuple(dice.randbytes(4)))
    return image


class Editor:
    def __init__(self, state_bytes, media_bytes, seed):
        dice = random.Random(seed)
        # Enlarged noise is smooth in places and grainy in others, as a photograph is.
        noise = Image.frombytes("RGBA", (SIDE // 2, SIDE // 2), dice.randbytes(TILE_BYTES // 4))
        self.backdrop = noise.resize((SIDE, SIDE), Image.NEAREST).tobytes()
        self.tiles = [None] * (state_bytes // TILE_BYTES)
        for number in range(len(self.tiles)):
            self.store(number, paint(self.backdrop, dice))
        self.view_length = len(self.tiles) // 8
        self.layers = dice.sample(range(len(self.tiles)), self.view_length)
        self.position = 0
        self.gallery_count = media_bytes // TILE_BYTES
        self.gallery = self.open_gallery(media_bytes)
        self.favourites = [dice.randrange(self.gallery_count) for _ in range(2 * self.view_length)]
        self.font = ImageFont.truetype(FONT, 12, layout_engine=ImageFont.Layout.BASIC)

    def photo(self, number):
        shift = number * 4 % TILE_BYTES
        return self.backdrop[shift:] + self.backdrop[:shift]

    def open_gallery(self, size):
        if not os.path.exists("gallery") or os.path.getsize("gallery") != size:
            with open("gallery", "wb") as gallery:
                gallery.writelines(map(self.photo, range(self.gallery_count)))
        with open("gallery", "rb") as gallery:
            return mmap.mmap(gallery.fileno(), size, prot=mmap.PROT_READ)

    def store(self, number, image):
        pixels = image.tobytes()
        self.tiles[number] = (pixels, zlib.adler32(pixels))

    def load_tile(self, number):
        pixels, checksum = self.tiles[number % len(self.tiles)]
        if zlib.adler32(pixels) != checksum:
            raise Damaged(f"tile {number} has changed")
        return pixels

    def load_photo(self, number):
        number %= self.gallery_count
        pixels = self.gallery[number * TILE_BYTES : (number + 1) * TILE_BYTES]
        if pixels != self.photo(number):
            raise Damaged(f"photo {number} has changed")
        return pixels

    def resume(self):
        view = range(self.position, self.position + self.view_length)
        strip = range(2 * view.start, 2 * view.stop)
        screen = Image.new("RGBA", (16 * ICON, 12 * ICON))
        for load, numbers, first_row in (
            (self.load_tile, [*self.layers, *view], 0),
            (self.load_photo, [*self.favourites, *strip], 4),
        ):
            for place, number in enumerate(numbers):
                image = Image.frombuffer("RGBA", (SIDE, SIDE), load(number), "raw", "RGBA", 0, 1)
                corner = (place % 16 * ICON, (first_row + place // 16) % 12 * ICON)
                screen.paste(image.resize((ICON, ICON), Image.NEAREST), corner)
        ImageDraw.Draw(screen).text((4, 4), f"Tile {self.position}", font=self.font, fill="white")
        return zlib.adler32(screen.tobytes())

    def use(self, seed):
        dice = random.Random(seed)
        count = len(self.tiles)
        self.position = (self.position + dice.randint(-self.view_length, self.view_length)) % count
        for _ in range(4):
            number = (self.position + dice.randrange(self.view_length)) % count
            self.store(number, paint(self.load_tile(number), dice).filter(ImageFilter.SHARPEN))
        self.favourites[dice.randrange(len(self.favourites))] = dice.randrange(self.gallery_count)
        for _ in range(32):
            self.load_photo(dice.randrange(self.gallery_count))
        return self.position

    def check(self):
        for number in range(len(self.tiles)):
            self.load_tile(number)
        return sum(checksum for _, checksum in self.tiles)


serve(Editor)
