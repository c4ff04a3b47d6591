/** Reads from a user's WGSL what is needed to call it. Whether it is valid is for the device's compiler to say. */

import type { ShaderBinding } from '../../engine/backends/webgpu/launch.js';
import type { DType } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';

/** A name, less any underscore at its end, and its type. */
type Field = readonly [name: string, type: string];

/** A buffer that the shader declares. */
export interface Declared extends ShaderBinding {
  readonly name: string;
  /** The members of its struct, or else itself. */
  readonly fields: readonly Field[];
}

/** The outside of a shader. */
interface Reflection {
  /** In the order of their groups and bindings. */
  readonly bindings: readonly Declared[];
  readonly entryPoint: string;
  /** The invocations in a workgroup, or NaN if it takes more than a named constant to say. */
  readonly workgroupSize: number;
}

const ATTRIBUTES = /(?:@\w+(?:\s*\([^)]*\))?\s*)+/.source;

/** The dtype of a scalar or vector type, and its number of components. */
export function parseType(type: string): [dtype: DType, count: number] | undefined {
  const [, count = '1', letter] = /^(?:vec([234])<?)?([fiu])(?:32>?)?$/.exec(type) ?? [];
  return letter
    ? [letter === 'f' ? 'float32' : letter === 'i' ? 'int32' : 'uint32', Number(count)]
    : undefined;
}

/** The dtype of the elements of a storage buffer, if they are plain. */
export const elementDType = ({ fields }: Declared): DType | undefined =>
  fields.length === 1 ? parseType(fields[0][1].replace(/(?:array|atomic)<|,.*|>/g, ''))?.[0] : undefined;

/** Finds the bindings and the entry point. */
export function reflect(wgsl: string, wanted?: string): Reflection {
  const text = wgsl.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ' ');
  const numberOf = (word: string): number => {
    const named =
      /^[a-z_]\w*$/i.test(word) && new RegExp(`\\b(?:const|override)\\s+${word}\\b[^=;]*=([^;]*)`).exec(text);
    return Number((named ? named[1] : word).trim().replace(/[iu]$/, ''));
  };
  const argumentsOf = (attributes: string, name: string): number[] | undefined =>
    new RegExp(`@${name}\\s*\\(([^)]*)`)
      .exec(attributes)?.[1]
      .split(',')
      .map((word) => word.trim())
      .filter(Boolean)
      .map(numberOf);
  const structs = new Map(
    [...text.matchAll(/\bstruct\s+(\w+)\s*\{([^}]*)/g)].map(([, name, body]) => [
      name,
      body.replace(/\s/g, ''),
    ]),
  );

  const declarations = text.matchAll(
    new RegExp(`(${ATTRIBUTES})var\\b\\s*(?:<([^>]*)>)?\\s*(\\w+)\\s*:([^;]*)`, 'g'),
  );
  const bindings = [...declarations].map(([, attributes, space = '', name, spaced]): Declared => {
    const [group, binding] = ['group', 'binding'].map(
      (attribute) => argumentsOf(attributes, attribute)?.[0] ?? Number.NaN,
    );
    if (!/uniform|storage/.test(space) || !(group >= 0 && group < 4 && binding >= 0)) {
      throw invalid(
        `${show(name)} must be a storage or uniform buffer, with a @group from 0 to 3 and a @binding.`,
      );
    }
    const type = spaced.replace(/\s/g, '');
    const members = structs.get(type)?.matchAll(/([^,:]+):([^,<]+(?:<[^:]*>)?)/g);
    // Translators end a name that is reserved, or ends in a digit, with an underscore.
    const fields = members
      ? [...members].map(([, member, memberType]): Field => [member.replace(/_$/, ''), memberType])
      : [[name, type] as const];
    return {
      name,
      group,
      binding,
      fields,
      access: /uniform/.test(space) ? 'uniform' : /read_write/.test(space) ? 'storage' : 'read-only-storage',
    };
  });

  const all = [...text.matchAll(new RegExp(`(${ATTRIBUTES})fn\\s+(\\w+)`, 'g'))].filter(([, attributes]) =>
    attributes.includes('@compute'),
  );
  const entries = all.filter(([, , name]) => name === (wanted ?? name));
  if (entries.length !== 1) {
    throw invalid(
      `the shader must have one @compute function${wanted ? ` named ${show(wanted)}` : ', or entryPoint must name one'}, but it has ${show(all.map(([, , name]) => name))}.`,
    );
  }
  const [[, attributes, entryPoint]] = entries;
  const workgroupSize = (argumentsOf(attributes, 'workgroup_size') ?? [Number.NaN]).reduce((a, b) => a * b);
  return {
    bindings: bindings.sort((a, b) => a.group - b.group || a.binding - b.binding),
    entryPoint,
    workgroupSize,
  };
}
