/**
 * Checks deep inside the library do not know which op the user called. They throw an `ArgumentError`, and the
 * outermost op turns it into a standard error that starts with its own name.
 */
export class ArgumentError extends Error {
  constructor(
    readonly kind: ErrorConstructor,
    message: string,
  ) {
    super(message);
  }
}

/** An argument that breaks a rule of the op. */
export const invalid = (message: string): ArgumentError => new ArgumentError(Error, message);

/** An index, axis or value outside its bounds. */
export const outOfRange = (message: string): ArgumentError => new ArgumentError(RangeError, message);

/** An argument of the wrong JavaScript type or dtype. */
export const wrongType = (message: string): ArgumentError => new ArgumentError(TypeError, message);

/** The error that a user of `op` sees. Anything but an `ArgumentError` passes through untouched. */
export function attribute(op: string, error: unknown): unknown {
  return error instanceof ArgumentError ? new error.kind(`${op}: ${error.message}`) : error;
}

/** A short spelling of any value, for an error message. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === 'string') return `'${value.length > 60 ? `${value.slice(0, 60)}…` : value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) {
    if (depth > 2) return '[…]';
    const items = value.slice(0, 12).map((item) => show(item, depth + 1));
    return `[${items.join(', ')}${value.length > 12 ? ', …' : ''}]`;
  }
  if (typeof value !== 'object' || value === null) return String(value);
  if ('denseShape' in value && 'nnz' in value) return `a sparse tensor of shape ${show(value.denseShape)}`;
  if ('rowSplits' in value && 'dtype' in value) return 'a ragged tensor';
  if ('shape' in value && 'dtype' in value && !('toTensor' in value))
    return `a ${'names' in value ? 'named ' : ''}tensor of shape ${show(value.shape)}`;
  const type = value.constructor?.name ?? 'Object';
  if (type !== 'Object') return `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;
  return `an object with keys ${show(Object.keys(value))}`;
}

/** A byte count as people read it, such as `1.5 GiB`. */
export function showBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${units[power]}`;
}
