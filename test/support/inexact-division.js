/** Rewrites WGSL so that every float division is off by an ulp, as WGSL allows. */
import { parseWgsl, validate } from 'naga-wasm';

/** For each width, a function that moves a normal float away from zero by `ulps`. */
const nudgers = (ulps) =>
  [1, 2, 3, 4].map((width) => {
    const [floats, ints] = width === 1 ? ['f32', 'i32'] : [`vec${width}f`, `vec${width}i`];
    return `
fn nudged${width}(q: ${floats}) -> ${floats} {
  let bits = bitcast<${ints}>(q);
  let size = bits & ${ints}(0x7fffffff);
  return bitcast<${floats}>(select(bits, bits + ${ints}(${ulps}), (size > ${ints}(0x800000)) & (size < ${ints}(0x7f7fffff))));
}`;
  });

/** Where the operand ends that `from` begins, going in `direction`. The shaders put spaces around every binary operator. */
function operandEnd(code, from, direction) {
  const [deeper, shallower] = direction > 0 ? ['([', ')]'] : [')]', '(['];
  for (let at = from, depth = 0; ; at += direction) {
    if (deeper.includes(code[at])) depth++;
    else if (shallower.includes(code[at]) ? depth-- === 0 : depth === 0 && /[\s,;]/.test(code[at])) return at;
  }
}

function wrapped(code, slash, width) {
  let start = operandEnd(code, slash - 2, -1);
  while (/ [*/%] /.test(code.slice(start - 2, start + 1))) start = operandEnd(code, start - 3, -1);
  const end = operandEnd(code, slash + 2, 1);
  return `${code.slice(0, start + 1)}nudged${width}(${code.slice(start + 1, end)})${code.slice(end)}`;
}

function faultOf(code) {
  let module;
  try {
    module = parseWgsl(code);
    validate(module).free();
  } catch (error) {
    return error;
  } finally {
    module?.free();
  }
}

/** The width of each quotient that has been met, or nothing for integers, by its function's text up to it. */
const widths = new Map();

/** The text does not show a quotient's type, so Naga is asked which wrapper fits it. */
export function nudgeQuotients(source, ulps) {
  let code =
    source.replace(/\/\/.*/g, '').replace(/(\w+) \/= ([^;)]+)/g, '$1 = $1 / ($2)') + nudgers(ulps).join('');
  const fault = faultOf(code);
  if (fault) throw fault;
  if (/\S\/|\/\S/.test(code)) throw new Error(`A division is not written as a / b:\n${source}`);
  for (let slash = code.indexOf('/'); slash >= 0; slash = code.indexOf('/', slash + 1)) {
    // The compiler folds a quotient of literals, exactly.
    if (/[(=+-] ?[\d.]+ $/.test(code.slice(slash - 20, slash)) && /^ \d/.test(code.slice(slash + 1)))
      continue;
    const key =
      code.slice(Math.max(code.lastIndexOf('fn ', slash), 0), code.indexOf(';', slash)) +
      (code.indexOf(';', slash) - slash);
    if (!widths.has(key))
      widths.set(
        key,
        [1, 4, 2, 3].find((width) => !faultOf(wrapped(code, slash, width))),
      );
    if (!widths.get(key)) continue;
    code = wrapped(code, slash, widths.get(key));
    slash += 'nudged1('.length;
  }
  return code;
}
