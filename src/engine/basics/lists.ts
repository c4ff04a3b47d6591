/** Copies of lists, with a change. */

/** A copy of `list` with `items` in the place of the one at `position`. */
export const replaced = <T>(list: readonly T[], position: number, ...items: T[]): T[] => [
  ...list.slice(0, position),
  ...items,
  ...list.slice(position + 1),
];

/** A copy of `list` with `items` put before `position`. */
export const inserted = <T>(list: readonly T[], position: number, ...items: T[]): T[] => [
  ...list.slice(0, position),
  ...items,
  ...list.slice(position),
];
