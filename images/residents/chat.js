// SPDX-License-Identifier: GPL-2.0-or-later
// A messenger. Each message and sticker is a known slice of one text, so it can be checked exactly.
// Arguments: STATE_MIB MEDIA_MIB SEED. Node needs --expose-gc.
'use strict';
const fs = require('fs');

const MESSAGE_BYTES = 2048;
const STICKER_BYTES = 16384;
const TEXT = fs.readFileSync('/usr/share/common-licenses/GPL-3');

function makeDice(seed) {
  let state = (seed % 2147483646) + 1;
  return (sides) => (state = (state * 48271) % 2147483647) % sides;
}

const stickerOffset = (number) => (number * 7919) % (TEXT.length - STICKER_BYTES);
const isSlice = (bytes, offset) => bytes.compare(TEXT, offset, offset + bytes.length) === 0;

function writeMessage(number, roll) {
  const offset = roll(TEXT.length - 2 * MESSAGE_BYTES);
  const body = Buffer.from(TEXT.subarray(offset, offset + MESSAGE_BYTES / 2 + roll(MESSAGE_BYTES)));
  return { number, offset, body, sender: `friend ${roll(200)}`, sent: 1.5e12 + number * 6e4 };
}

function verify(message) {
  if (!isSlice(message.body, message.offset)) {
    throw new Error(`message ${message.number} has changed`);
  }
}

class Messenger {
  constructor(stateBytes, mediaBytes, seed) {
    const roll = makeDice(seed);
    const count = stateBytes / MESSAGE_BYTES;
    this.messages = Array.from({ length: count }, (_, number) => writeMessage(number, roll));
    this.pageLength = count / 8;
    this.latestOfEachChat = Array.from({ length: this.pageLength }, () => roll(count));
    this.position = 0;
    this.clock = new Intl.DateTimeFormat('en', { timeStyle: 'short', timeZone: 'UTC' });

    this.stickerCount = mediaBytes / STICKER_BYTES;
    this.sticker = Buffer.alloc(STICKER_BYTES);
    this.stickers = fs.openSync('stickers', 'a+');
    const stored = fs.fstatSync(this.stickers).size / STICKER_BYTES;
    for (let number = stored; number < this.stickerCount; number++) {
      fs.writeSync(this.stickers, TEXT, stickerOffset(number), STICKER_BYTES);
    }
  }

  loadSticker(number) {
    const length = fs.readSync(this.stickers, this.sticker, 0, STICKER_BYTES, number * STICKER_BYTES);
    if (length !== STICKER_BYTES || !isSlice(this.sticker, stickerOffset(number))) {
      throw new Error(`sticker ${number} has changed`);
    }
  }

  render(number) {
    const message = this.messages[number % this.messages.length];
    verify(message);
    if (message.number % 4 === 0) this.loadSticker((message.number / 4) % this.stickerCount);
    return {
      from: message.sender,
      time: message.number % 16 === 0 ? this.clock.format(message.sent) : undefined,
      preview: message.body.latin1Slice(0, 80).replace(/\s+/g, ' '),
    };
  }

  resume() {
    const screen = JSON.stringify({
      chats: this.latestOfEachChat.map((number) => this.render(number)),
      open: Array.from({ length: this.pageLength }, (_, row) => this.render(this.position + row)),
    });
    let digest = 0;
    for (let i = 0; i < screen.length; i++) digest = (digest * 31 + screen.charCodeAt(i)) & 0xffffff;
    return digest;
  }

  use(seed) {
    if (!Number.isSafeInteger(seed) || seed < 0) throw new Error('use takes a seed');
    const roll = makeDice(seed);
    const count = this.messages.length;
    this.position = (this.position + count - this.pageLength + roll(2 * this.pageLength)) % count;
    for (let i = 0; i < 16; i++) {
      const number = (this.position + roll(this.pageLength)) % count;
      this.messages[number] = writeMessage(number, roll);
    }
    this.latestOfEachChat[roll(this.pageLength)] = roll(count);
    for (let i = 0; i < 32; i++) this.loadSticker(roll(this.stickerCount));
    return this.position;
  }

  check() {
    this.messages.forEach(verify);
    return this.messages.reduce((sum, message) => sum + message.offset + message.body.length, 0);
  }

  gc() {
    global.gc();
    return this.messages.length;
  }
}

function answer(app, line) {
  const [request, seed] = line.split(' ');
  if (!['resume', 'use', 'check', 'gc'].includes(request)) return `bad unknown request '${request}'`;
  try {
    return `ok ${app[request](Number(seed))}`;
  } catch (error) {
    return `bad ${error.message}`;
  }
}

const [stateMib, mediaMib, firstSeed] = process.argv.slice(2).map(Number);
const messenger = new Messenger(stateMib * 2 ** 20, mediaMib * 2 ** 20, firstSeed);
let unfinished = '';
process.stdin.on('data', (chunk) => {
  const lines = (unfinished + chunk).split('\n');
  unfinished = lines.pop();
  for (const line of lines) fs.writeSync(1, `${answer(messenger, line)}\n`);
});
fs.writeSync(1, 'ok ready\n');
