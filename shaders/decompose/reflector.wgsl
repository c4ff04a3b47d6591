// The reflector I - tau v vᵀ that takes a column to `beta` times its first axis. v is 1, and then the rest of the column times `factor`.
struct Reflector {
  beta: f32,
  tau: f32,
  factor: f32,
}

// For a column that starts with `pivot`. It has been scaled, so a sum of squares that is near underflow counts as zero.
fn reflectorFor(pivot: f32, squares: f32) -> Reflector {
  let isEmpty = magnitudeBits(squares) < 0x10000000;
  let beta = select(1.0, -1.0, pivot > 0.0) * sqrt(select(squares, 1.0, isEmpty));
  return Reflector(
    select(beta, pivot, isEmpty),
    select(divide(beta - pivot, beta), 0.0, isEmpty),
    select(divide(1.0, pivot - beta), 0.0, isEmpty),
  );
}
