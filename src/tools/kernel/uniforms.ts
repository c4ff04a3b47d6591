/** Lays a user's values out as WGSL lays out a uniform buffer. */
import { invalid, show } from '../../engine/basics/errors.js';
import { flattenValues, toTypedArray } from '../../engine/basics/host-values.js';
import { type Declared, parseType } from './reflect.js';

/** A value for each member of a shader's uniform structs: a number, or for a vector a list. */
export type Uniforms = Readonly<Record<string, number | readonly number[]>>;

/** The words of one uniform buffer. */
export function packUniforms({ fields }: Declared, values: Uniforms): Uint32Array {
  const words: number[] = [];
  for (const [name, type] of fields) {
    const parsed = /^\w+$/.test(name) && parseType(type);
    if (!parsed)
      throw invalid(
        `the uniform ${show(name)} is ${type}, but only plain f32, i32, u32 and vectors of them can be set. Pass it as a tensor.`,
      );
    const [dtype, count] = parsed;
    const given = flattenValues(Object.hasOwn(values, name) ? values[name] : []);
    if (given.values.length !== count)
      throw invalid(`the uniform ${show(name)} needs a ${type}, got ${show(values[name])}.`);
    while (words.length % (count === 3 ? 4 : count)) words.push(0);
    words.push(...new Uint32Array(toTypedArray(given, dtype).buffer));
  }
  return Uint32Array.from(words);
}
