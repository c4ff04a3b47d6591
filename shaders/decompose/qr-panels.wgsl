// How blocked Householder QR keeps a matrix in scratch space: in panels of eight columns, each as two runs of quads, one for each row.
//
// Once a panel is factored it holds its reflectors V. After its `height` rows come the eight of its diagonal block of R, and eight of
// its coupling: row j has tau on the diagonal, and before it the products of reflector j with the earlier ones.

alias Row = mat2x4f;

const PANEL = 8u;

fn pitch() -> u32 { return u.height + 2u * PANEL; }
fn panelAt(matrix: u32, panel: u32) -> u32 { return (matrix * u.slots + panel) * 2u * pitch(); }
fn rowAt(at: u32) -> Row { return Row(scratch[at], scratch[at + pitch()]); }

fn setRow(at: u32, row: Row) {
  scratch[at] = row[0];
  scratch[at + pitch()] = row[1];
}

// `before` in the places before j, `at` there, and `after` in the rest.
fn spliced(j: u32, before: Row, at: f32, after: Row) -> Row {
  let low = vec4(0u, 1u, 2u, 3u);
  return Row(
    select(select(after[0], vec4(at), low == vec4(j)), before[0], low < vec4(j)),
    select(select(after[1], vec4(at), low + 4u == vec4(j)), before[1], low + 4u < vec4(j)),
  );
}

fn unitRow(j: u32) -> Row { return spliced(j, Row(), 1.0, Row()); }

var<private> sums: array<Row, SUMS>;
var<workgroup> shares: array<vec4f, (2u * SUMS + 1u) * TEAM>;
var<workgroup> totals: array<vec4f, 2u * SUMS>;

// Gives each member the totals of the team's `sums`.
fn sumOverTeam(member: u32) {
  @if (SHARES) {
    const EACH = 2u * SUMS + 1u;
    @unroll for (var k = 0u; k < SUMS; k++) {
      shares[member * EACH + 2u * k] = sums[k][0];
      shares[member * EACH + 2u * k + 1u] = sums[k][1];
    }
    workgroupBarrier();
    if (member < 2u * SUMS) {
      var total = vec4f();
      for (var other = 0u; other < TEAM; other++) { total += shares[other * EACH + member]; }
      totals[member] = total;
    }
    workgroupBarrier();
    @unroll for (var k = 0u; k < SUMS; k++) { sums[k] = Row(totals[2u * k], totals[2u * k + 1u]); }
  }
}
