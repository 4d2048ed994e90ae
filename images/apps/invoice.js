// SPDX-License-Identifier: GPL-2.0-or-later
const zlib = require("zlib");

const items = Array.from({ length: 200 }, (_, i) => ({ name: `item ${i}`, price: i + 1 }));
const restored = JSON.parse(zlib.gunzipSync(zlib.gzipSync(JSON.stringify(items))));
const total = restored.reduce((sum, item) => sum + item.price, 0);
console.log(`${restored.length} items, ${total.toLocaleString("de", { minimumFractionDigits: 2 })}`);
