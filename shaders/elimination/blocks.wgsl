// The steps of an elimination on blocks of 4 × 4, in registers. Terms are always taken off in the order of their columns, so that
// two equal rows cancel exactly.

// Its vectors are rows.
alias Block = mat4x4f;

const LANES = vec4(0u, 1u, 2u, 3u);

fn entryOf(quad: vec4f, i: u32) -> f32 { return bitcast<f32>(component(bitcast<vec4u>(quad), i)); }

fn divided(quad: vec4f, by: f32) -> vec4f { return vec4(divide(quad.x, by), divide(quad.y, by), divide(quad.z, by), divide(quad.w, by)); }

fn reversed(m: Block) -> Block { return Block(m[3].wzyx, m[2].wzyx, m[1].wzyx, m[0].wzyx); }

fn upsideDown(m: Block) -> Block { return Block(m[3], m[2], m[1], m[0]); }

fn minusRows(row: vec4f, a: vec4f, b: Block) -> vec4f { return row - a.x * b[0] - a.y * b[1] - a.z * b[2] - a.w * b[3]; }

fn minusProduct(c: Block, a: Block, b: Block) -> Block {
  return Block(minusRows(c[0], a[0], b), minusRows(c[1], a[1], b), minusRows(c[2], a[2], b), minusRows(c[3], a[3], b));
}

// The better of `best` and the candidates for pivot `k` in a block whose first row is `first`. Each is the bits of a magnitude, and a row.
fn bestPivot(best: vec2u, block: Block, first: u32, k: u32) -> vec2u {
  var found = best;
  @unroll for (var i = 0u; i < QUAD; i++) {
    let row = first + i;
    let size = u32(magnitudeBits(entryOf(block[i], k)));
    found = select(found, vec2(size, row), (row >= k) & (row < u.rows) & (size > found.x));
  }
  return found;
}

// The block after step `k`, whose pivot is in the row `top`. The multipliers take the place of the zeros that they make.
fn eliminated(block: Block, first: u32, k: u32, top: vec4f) -> Block {
  var rows = block;
  let column = vec4(k & 3u);
  @unroll for (var i = 0u; i < QUAD; i++) {
    let factor = multiplier(entryOf(rows[i], k), entryOf(top, k));
    rows[i] = select(rows[i], select(rows[i] - factor * top, vec4(factor), LANES == column), (LANES >= column) & vec4(first + i > k));
  }
  return rows;
}

// These read only their own triangle of `a`.
fn solveUnitLower(a: Block, b: Block) -> Block {
  let y = b[1] - a[1].x * b[0];
  let z = b[2] - a[2].x * b[0] - a[2].y * y;
  return Block(b[0], y, z, b[3] - a[3].x * b[0] - a[3].y * y - a[3].z * z);
}

fn solveLower(a: Block, b: Block) -> Block {
  let x = divided(b[0], a[0].x);
  let y = divided(b[1] - a[1].x * x, a[1].y);
  let z = divided(b[2] - a[2].x * x - a[2].y * y, a[2].z);
  return Block(x, y, z, divided(b[3] - a[3].x * x - a[3].y * y - a[3].z * z, a[3].w));
}

fn solveUpper(a: Block, b: Block) -> Block { return upsideDown(solveLower(reversed(a), upsideDown(b))); }

// Cholesky's factor, with anything above its diagonal. A pivot that is not positive leaves a zero.
fn choleskyOf(a: Block) -> Block {
  var columns = transpose(a);
  @unroll for (var k = 0u; k < QUAD; k++) {
    let root = sqrtOf(maxFloat(columns[k][k], 0.0));
    columns[k] = select(divided(columns[k], root), vec4(root), LANES == vec4(k));
    @unroll for (var j = 0u; j < QUAD; j++) {
      if (j > k) { columns[j] -= columns[k][j] * columns[k]; }
    }
  }
  return transpose(columns);
}
