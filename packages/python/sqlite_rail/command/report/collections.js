// Small helpers for numbers and arrays.

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

const total = (items, amount) => items.reduce((sum, item) => sum + amount(item), 0);

/** The first item with the highest score. */
function best(items, score) {
  let [winner, most] = [undefined, -Infinity];
  for (const item of items) {
    const value = score(item);
    if (value > most) [winner, most] = [item, value];
  }
  return winner;
}

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** A function of one argument that works each result out once. */
function memoised(compute) {
  const known = new Map();
  return (key) => (known.has(key) ? known : known.set(key, compute(key))).get(key);
}

const collator = new Intl.Collator("en", { numeric: true });
const byName = (a, b) => collator.compare(a.name, b.name);

function leastCommonMultiple(a, b) {
  let [x, y] = [a, b];
  while (y > 1e-6) [x, y] = [y, x % y];
  return (a / x) * b;
}
