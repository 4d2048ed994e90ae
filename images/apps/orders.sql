-- SPDX-License-Identifier: GPL-2.0-or-later
CREATE TABLE orders (customer INTEGER, amount INTEGER);
INSERT INTO orders SELECT value % 7, value FROM generate_series(1, 1000);
CREATE INDEX by_customer ON orders (customer);
SELECT printf('customer %d: %d orders, %d in all', customer, count(*), sum(amount))
FROM orders GROUP BY customer ORDER BY sum(amount) DESC LIMIT 1;
