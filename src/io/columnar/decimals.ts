/** Decimals, which Parquet and Arrow store as integers with a scale. */

function fromBigEndian(bytes: Uint8Array): bigint {
  let value = 0n;
  for (const byte of bytes) value = (value << 8n) | BigInt(byte);
  return BigInt.asIntN(8 * bytes.length, value);
}

/**
 * `stored / 10^scale`: exact if it is whole, and else the nearest number. Rounding `stored` first, as the libraries
 * do, makes fractions of whole ids.
 */
export function decimalValue(stored: number | bigint | Uint8Array, scale: number): number | bigint {
  const digits = typeof stored === 'object' ? fromBigEndian(stored) : stored;
  // Both are exact then, and so their quotient is rounded once.
  if (Number.isSafeInteger(Number(digits)) && scale >= 0 && scale <= 22) return Number(digits) / 10 ** scale;
  const nearest = Number(`${digits}e${-scale}`);
  if (Math.abs(nearest) <= Number.MAX_SAFE_INTEGER || !Number.isFinite(nearest)) return nearest;
  const unit = 10n ** BigInt(Math.abs(scale));
  if (scale < 0) return BigInt(digits) * unit;
  return BigInt(digits) % unit ? nearest : BigInt(digits) / unit;
}
