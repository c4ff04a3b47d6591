/** A cache that forgets the least recently used. */
export class RecentlyUsed<Key, Value> {
  private readonly entries = new Map<Key, Value>();
  private weight = 0;

  /** It keeps values up to a total weight of `capacity`. By default each weighs 1. */
  constructor(
    private readonly capacity: number,
    private readonly weigh: (value: Value) => number = () => 1,
  ) {}

  /** The value under `key`. `make` gives it if there is none, or the one there is not `isRight`. */
  get(key: Key, make: () => Value, isRight?: (value: Value) => boolean): Value {
    const known = this.entries.get(key);
    if (known !== undefined && isRight?.(known) !== false) {
      this.entries.delete(key);
      this.entries.set(key, known);
      return known;
    }
    const value = make();
    this.forget(key);
    this.entries.set(key, value);
    this.weight += this.weigh(value);
    while (this.weight > this.capacity) this.forget(this.entries.keys().next().value as Key);
    return value;
  }

  /** The values that it has. */
  values(): Iterable<Value> {
    return this.entries.values();
  }

  private forget(key: Key): void {
    const value = this.entries.get(key);
    if (value !== undefined) this.weight -= this.weigh(value);
    this.entries.delete(key);
  }
}
