/** Makes methods of functions, with their types: `x.add(y)` is `add(x, y)`. */

/** Each function without its first parameter. */
export type Methods<Functions> = {
  [Name in keyof Functions]: Functions[Name] extends (self: never, ...rest: infer Rest) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

/** Adds each of `functions` to a prototype, as a method that passes its object first. */
export function install(target: object, functions: Record<string | symbol, unknown>): void {
  for (const name of Reflect.ownKeys(functions)) {
    const fn = functions[name];
    const value = function (this: unknown, ...rest: unknown[]): unknown {
      return (fn as (...args: unknown[]) => unknown)(this, ...rest);
    };
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}
