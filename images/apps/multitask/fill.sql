-- SPDX-License-Identifier: GPL-2.0-or-later
-- An app's store: @items cached pages or messages of 4 to 60 KiB, and a log of visits to them.
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE items (id INTEGER PRIMARY KEY, body BLOB);
CREATE TABLE history (id INTEGER PRIMARY KEY, item INTEGER, title TEXT);
CREATE INDEX history_by_item ON history (item);
INSERT INTO items
SELECT value, zeroblob(4096 + value * 7919 % 57344) FROM generate_series(0, @items - 1);
PRAGMA journal_mode = WAL;
