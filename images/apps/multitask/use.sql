-- SPDX-License-Identifier: GPL-2.0-or-later
-- Reads @visits items and logs them, and fetches one in @refresh of them anew. The choice follows
-- from @seed and the length of the log, so that it does not depend on timing.
PRAGMA synchronous = NORMAL;
BEGIN IMMEDIATE;

-- The cube of an even draw gives the most popular tenth of the items 46% of the visits.
-- Multiplying by a prime scatters them over the file.
CREATE TEMP TABLE visits AS
WITH RECURSIVE
  store (items) AS (SELECT max(id) + 1 FROM items),
  draws (turn, draw) AS (
    SELECT 0, (@seed % 1000003 * 2654435761 + ifnull(max(id), 0) * 40503 + 1) % 2147483647
    FROM history
    UNION ALL
    SELECT turn + 1, draw * 48271 % 2147483647 FROM draws WHERE turn < @visits),
  shares (turn, share) AS (SELECT turn, draw / 2147483647.0 FROM draws WHERE turn > 0)
SELECT turn, CAST(items * share * share * share AS INTEGER) * 1000003 % items AS item
FROM shares, store;

SELECT 'read ' || count(substr(body, -1)) || ' items'
FROM visits CROSS JOIN items ON items.id = visits.item;
INSERT INTO history (item, title) SELECT item, printf('Visit %d to item %d', turn, item) FROM visits;
UPDATE items SET body = zeroblob(length(body) + 1)
WHERE id IN (SELECT item FROM visits WHERE turn % @refresh = 0);
COMMIT;
