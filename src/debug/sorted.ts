// Binary search.

/** How many of `items`, which are in the order of their keys, have a key of at most `limit`. */
export function countUpTo<T, K extends number | bigint>(items: readonly T[], limit: K, key: (item: T) => K): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
