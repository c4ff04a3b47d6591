/** Finds a vector that is indexed by a variable. WGSL's text does not tell vectors from arrays, but its SPIR-V does. */
import { translate } from 'naga-wasm';

const Op = {
  TypeVector: 23,
  TypeStruct: 30,
  TypePointer: 32,
  Constant: 43,
  FunctionParameter: 55,
  Variable: 59,
  AccessChain: 65,
  VectorExtractDynamic: 77,
  VectorInsertDynamic: 78,
};
const HEADER_WORDS = 5;

export function indexesVectorByVariable(source) {
  const words = translate({ from: 'wgsl', to: 'spirv', source });
  const [types, pointees, constants, pointers] = [new Map(), new Map(), new Map(), new Map()];
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
    const op = words[at] & 0xffff;
    const [first, second, ...rest] = words.subarray(at + 1, at + (words[at] >>> 16));
    if (op === Op.VectorExtractDynamic || op === Op.VectorInsertDynamic) {
      if (!constants.has(rest.at(-1))) return true;
    } else if (op >= Op.TypeVector && op <= Op.TypeStruct) types.set(first, { op, parts: [second, ...rest] });
    else if (op === Op.TypePointer) pointees.set(first, rest[0]);
    else if (op === Op.Constant) constants.set(second, rest[0]);
    else if (op === Op.Variable || op === Op.FunctionParameter) pointers.set(second, pointees.get(first));
    else if (op === Op.AccessChain) {
      pointers.set(second, pointees.get(first));
      let type = types.get(pointers.get(rest[0]));
      for (const index of rest.slice(1)) {
        if (type.op === Op.TypeVector && !constants.has(index)) return true;
        type = types.get(type.parts[type.op === Op.TypeStruct ? constants.get(index) : 0]);
      }
    }
  }
  return false;
}
