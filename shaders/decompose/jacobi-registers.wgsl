// Jacobi sweeps on a matrix of SIDE rows in one thread's registers. Each row of the first half is paired with its fellow in the second,
// and then all move to their NEXT places, so no index is a variable. After a sweep they are back where they were.

alias Square = array<array<f32, SIDE>, SIDE>;

// The matrix, and then the products of the rotations of each side that is wanted.
var<private> held: array<Square, HELD>;

// What the diagonal lacks. See `diagonalAfter`.
var<private> carried: array<f32, SIDE>;

// Returns whether anything had to be rotated.
fn rotateAll() -> bool {
  var rotations: array<vec4f, HALF>;
  var strays: array<bool, HALF>;
  var diagonals: array<vec4f, HALF>;
  var isBusy = false;
  @unroll for (var p = 0u; p < HALF; p++) {
    const q = p + HALF;
    let stray = strayParts(held[0][p][p], held[0][p][q], held[0][q][p], held[0][q][q]);
    rotations[p] = rotationsFor(held[0][p][p], held[0][q][q], stray);
    strays[p] = isStray(stray);
    isBusy |= strays[p];
    let block = vec4(held[0][p][p], held[0][p][q], held[0][q][p], held[0][q][q]);
    diagonals[p] = diagonalAfter(rotations[p], block, vec2(carried[p], carried[q]));
  }
  @unroll for (var p = 0u; p < HALF; p++) {
    carried[NEXT[p]] = diagonals[p].z;
    carried[NEXT[p + HALF]] = diagonals[p].w;
  }
  @unroll for (var s = 0u; s < HELD; s++) {
    var next: Square;
    @unroll for (var p = 0u; p < HALF; p++) {
      let r = select(rotations[p].xy, rotations[p].zw, s == 2u);
      @unroll for (var k = 0u; k < HALF; k++) {
        let x = rotated(r, held[s][p][k], held[s][p + HALF][k]);
        let y = rotated(r, held[s][p][k + HALF], held[s][p + HALF][k + HALF]);
        var block = vec4(x.x, y.x, x.y, y.y);
        if (s == 0u) { block = vec4(rotated(rotations[k].zw, x.x, y.x), rotated(rotations[k].zw, x.y, y.y)); }
        if (k == p) { block = select(block + departure(r), select(block, vec4(diagonals[p].x, 0.0, 0.0, diagonals[p].y), strays[p]), s == 0u); }
        next[NEXT[p]][NEXT[k]] = block.x;
        next[NEXT[p]][NEXT[k + HALF]] = block.y;
        next[NEXT[p + HALF]][NEXT[k]] = block.z;
        next[NEXT[p + HALF]][NEXT[k + HALF]] = block.w;
      }
    }
    held[s] = next;
  }
  return isBusy;
}

// Takes up to `u.sweeps` sweeps, and returns whether anything was rotated.
fn sweepAll() -> bool {
  var end = SIDE - 1u;
  var isBusy = false;
  for (var step = 0u; step < end; step++) {
    let rotates = rotateAll();
    isBusy |= rotates;
    end = select(end, min(step / (SIDE - 1u) + 2u, u.sweeps) * (SIDE - 1u), rotates);
  }
  return isBusy;
}
