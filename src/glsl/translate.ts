/** GLSL to WGSL: glslang compiles it to SPIR-V, and naga translates that. Both are optional packages. */
import { invalid } from '../engine/basics/errors.js';

type Translate = (glsl: string) => string;

let loading: Promise<Translate> | undefined;

/** The errors in glslang's log, each with its line of the source. */
function spellErrors(log: readonly string[], glsl: string): string {
  const lines = glsl.split('\n');
  const errors = log.flatMap((entry) => {
    const [, line, message] = /^ERROR: \d+:(\d+): (.*)/.exec(entry) ?? [];
    return line && !message.includes('compilation terminated')
      ? [`at line ${line}: ${message.trim()}\n${lines[Number(line) - 1] ?? ''}`]
      : [];
  });
  return errors.join('\n') || log.join(' ').trim();
}

async function load(): Promise<Translate> {
  // This build runs everywhere. The one for Node would install handlers of its own for uncaught errors.
  const [{ default: startGlslang }, naga] = await Promise.all([
    import('@webgpu/glslang/dist/web-devel-onefile/glslang.js'),
    import('naga-wasm'),
  ]).catch((cause: Error) => {
    throw invalid(`GLSL needs two more packages: npm install @webgpu/glslang naga-wasm (${cause.message})`);
  });
  // glslang reports only to the console, whose methods it looks up once, as it starts.
  const log: string[] = [];
  const { warn } = console;
  console.warn = (entry: string) => log.push(entry);
  let starting: Promise<{ compileGLSL(glsl: string, stage: 'compute', debug: boolean): Uint32Array }>;
  try {
    starting = (startGlslang as unknown as () => typeof starting)();
  } finally {
    console.warn = warn;
  }
  const [glslang] = await Promise.all([starting, naga.init()]);
  return (glsl) => {
    // GLSL ES wants its version on the very first line, which a template string makes awkward.
    const [version = '#version 450'] = /#version.*/.exec(glsl) ?? [];
    let spirv: Uint32Array;
    log.length = 0;
    try {
      spirv = glslang.compileGLSL(`${version}\n#line 1\n${glsl.replace(version, '')}`, 'compute', false);
    } catch {
      throw invalid(`the GLSL does not compile, ${spellErrors(log, glsl)}`);
    }
    try {
      return naga.translate({ from: 'spirv', to: 'wgsl', source: spirv });
    } catch (error) {
      throw invalid(`the GLSL compiles, but uses something that WebGPU lacks: ${(error as Error).message}`);
    }
  };
}

/** WebGPU has no push constants, so they become a uniform buffer after all the other bindings. */
function withoutPushConstants(wgsl: string): string {
  const free =
    Math.max(...[...wgsl.matchAll(/@binding\((\d+)\)/g)].map(([, binding]) => Number(binding)), 0) + 1;
  return wgsl.replace(/var<(?:immediate|push_constant)>/, `@group(0) @binding(${free}) var<uniform>`);
}

/** The WGSL of a GLSL compute shader. */
export async function toWgsl(glsl: string): Promise<string> {
  loading ??= load().catch((error) => {
    loading = undefined;
    throw error;
  });
  return withoutPushConstants((await loading)(glsl));
}
