/** `count` integers in a row. */
export const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);

/** The integers from `first` to `last`, with both. */
export const between = (first, last) => range(last - first + 1, first);
