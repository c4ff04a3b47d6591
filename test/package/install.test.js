/** The package as users get it: installed outside the checkout, and running the README's first example. */
import { execFile } from 'node:child_process';
import { copyFile, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright';
import { build, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import webpack from 'webpack';
import manifest from '../../package.json';
import { chromiumOptions } from '../../scripts/chromium.js';
import written from '../fixtures/pandas_files.json';
import tables from '../fixtures/tables.json';

const checkout = process.cwd();
const run = (cwd, command, ...args) => promisify(execFile)(command, args, { cwd });
const tool = (name) => join(checkout, 'node_modules/.bin', name);

const [, example, printed] = /```js\n(.*?)```\n\n```text\n(.*?)```/s.exec(
  await readFile('README.md', 'utf8'),
);
const program = `${example}console.log(tf.getBackend());\n`;

let work;
let tarball;
let browser;

beforeAll(async () => {
  work = await mkdtemp(join(tmpdir(), 'tensorweft-package-'));
  await run(checkout, 'npm', 'pack', '--pack-destination', work);
  tarball = join(work, `tensorweft-${manifest.version}.tgz`);
  browser = await chromium.launch(chromiumOptions());
});

afterAll(async () => {
  await browser?.close();
  await rm(work, { recursive: true });
});

/** What the page in `folder` logs, up to the backend's name. No code may come from strings or from elsewhere. */
async function logOf(folder) {
  const headers = { 'Content-Security-Policy': "default-src 'self'" };
  const server = await preview({
    configFile: false,
    logLevel: 'error',
    root: folder,
    build: { outDir: '.' },
    preview: { host: '127.0.0.1', headers },
  });
  const page = await browser.newPage();
  let log = '';
  try {
    const ended = new Promise((resolve, reject) => {
      page.on('pageerror', reject);
      page.on('console', (message) => {
        const isIcon = message.location().url.endsWith('/favicon.ico');
        if (message.type() === 'error' && !isIcon) reject(new Error(message.text()));
        if (message.type() === 'log') log += `${message.text()}\n`;
        if (/^(webgpu|cpu)$/.test(message.text())) resolve();
      });
    });
    await Promise.all([page.goto(server.resolvedUrls.local[0]), ended]);
    return log;
  } finally {
    await page.close();
    await server.close();
  }
}

describe.each([
  ['a tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(checkout)}`],
])('from %s', (source, locate) => {
  let app;
  const write = (name, text) => writeFile(join(app, name), text);
  const writePage = (script) =>
    write('index.html', `<!doctype html><script type="module" src="./${script}"></script>`);
  const npmInstall = (spec) => run(app, 'npm', 'install', '--prefer-offline', '--no-audit', spec);

  beforeAll(async () => {
    app = join(work, source.replaceAll(' ', '-'));
    await mkdir(app);
    await write('package.json', '{ "type": "module", "private": true }');
    await write('example.js', program);
    await write('plain.js', program.replace("'tensorweft'", "'./node_modules/tensorweft/dist/index.js'"));
    await npmInstall(locate());
  });

  test('in Node, without and with the package webgpu', async () => {
    const without = await run(app, 'node', 'example.js');
    expect(without.stdout).toBe(`${printed}cpu\n`);
    expect(without.stderr).toContain('npm install webgpu');
    await npmInstall(`webgpu@${manifest.devDependencies.webgpu}`);
    const { stdout } = await run(app, 'node', join(checkout, 'scripts/with-webgpu.js'), 'node', 'example.js');
    expect(stdout).toBe(`${printed}webgpu\n`);
  });

  test('without its optional packages, glslKernel says which to install', async () => {
    await write('glsl.js', "await (await import('tensorweft/glsl')).glslKernel({ glsl: '' });");
    await expect(run(app, 'node', 'glsl.js')).rejects.toThrow('npm install @webgpu/glslang naga-wasm');
  });

  test('in a Vite app', async () => {
    await writePage('example.js');
    await build({ configFile: false, logLevel: 'error', root: app });
    expect(await logOf(join(app, 'dist'))).toBe(`${printed}webgpu\n`);
  });

  test('from a module script tag', async () => {
    await writePage('plain.js');
    expect(await logOf(app)).toBe(`${printed}webgpu\n`);
  });

  test('in a Web Worker', async () => {
    await write(
      'spawn.js',
      "new Worker('./plain.js', { type: 'module' }).onerror = ({ message }) => console.error(message);",
    );
    await writePage('spawn.js');
    expect(await logOf(app)).toBe(`${printed}webgpu\n`);
  });

  test('its types compile', async () => {
    for (const file of ['consumer.ts', 'idioms.ts']) await copyFile(`test/package/${file}`, join(app, file));
    await write(
      'tsconfig.json',
      JSON.stringify({
        compilerOptions: { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', types: [] },
      }),
    );
    expect(await run(app, tool('tsc')).catch((error) => error)).toMatchObject({ stdout: '' });
  });
});

describe('in a CommonJS project', () => {
  let app;
  const write = (name, text) => writeFile(join(app, name), text);
  /** Its output, or all that it said if it fails. */
  const outputOf = (...command) =>
    run(app, ...command).then(
      ({ stdout }) => stdout,
      ({ stdout, stderr }) => `failed: ${stdout}${stderr}`,
    );
  // With this flag Node loads packages as it did before 20.19.
  const oldNode = ['node', '--no-experimental-require-module'];

  beforeAll(async () => {
    app = join(work, 'commonjs');
    await mkdir(app);
    await write('package.json', '{ "private": true }');
    await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', tarball);
  });

  test.each(['commonjs', 'node16'])(
    'TypeScript compiles with module %s, and Node runs that',
    async (module) => {
      await copyFile('test/package/commonjs/program.cts', join(app, 'program.ts'));
      const compilerOptions = {
        strict: true,
        module,
        target: 'es2020',
        types: [],
        skipDefaultLibCheck: true,
      };
      await write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['program.ts'] }));
      expect(await outputOf(tool('tsc'))).toBe('');
      for (const node of [['node'], oldNode])
        expect(await outputOf(...node, 'program.js')).toBe('1,9 function\n');
    },
  );

  test('require and import give one engine, where Node can require a module', async () => {
    await write(
      'both.js',
      "import('tensorweft').then(({ Tensor }) => console.log(Tensor === require('tensorweft/core').Tensor));",
    );
    expect(await outputOf('node', 'both.js')).toBe('true\n');
    expect(await outputOf(...oldNode, 'both.js')).toBe('false\n');
  });

  test('the CommonJS build finds the package webgpu', async () => {
    await symlink(join(checkout, 'node_modules/webgpu'), join(app, 'node_modules/webgpu'));
    const required = program.replace(/^import.*/, "const tf = require('tensorweft');");
    await write('example.js', `(async () => {\n${required}})();`);
    const withWebGpu = ['node', join(checkout, 'scripts/with-webgpu.js')];
    expect(await outputOf(...withWebGpu, ...oldNode, 'example.js')).toBe(`${printed}webgpu\n`);
  });

  test('Jest runs it with no configuration', async () => {
    const files = {
      csv: ['readCsv', gzipSync('a\n1\n2').toString('base64'), 2],
      parquet: ['readParquet', tables['brotli.parquet'], 4],
      arrow: ['readArrow', tables['zstd stream.arrow'], 4],
      xlsx: ['readXlsx', written.cases.find(({ code }) => code === 'sales.xlsx').expected, 3],
    };
    await write('files.json', JSON.stringify(files));
    await copyFile('test/package/commonjs/jest.cjs', join(app, 'user.test.js'));
    const output = await outputOf(tool('jest'), '--json', `--cacheDirectory=${join(work, 'jest')}`);
    expect(output).toMatch(/^\{.*"numPassedTests":6,/);
  });

  // Next.js builds each page twice with webpack: for the browser, and for Node.
  test('webpack builds for the browser and for a server, with one engine and no warning', async () => {
    await write('helper.js', "module.exports = require('tensorweft/core');");
    const checks = `import helper from './helper.js';
      import { readCsv } from 'tensorweft/io';
      import { StandardScaler } from 'tensorweft/preprocess';
      const column = await new StandardScaler().fitTransform((await readCsv('a\\n1\\n3')).toTensor());
      console.log(column instanceof helper.Tensor, (await column.data()).join());`;
    await write('page.mjs', `${checks}\n${program}`);
    const configs = ['web', 'node'].map((target) => ({
      mode: 'production',
      target,
      context: app,
      entry: './page.mjs',
      output: { path: join(app, target), publicPath: '/' },
      optimization: { minimize: false },
      performance: false,
    }));
    const stats = await promisify(webpack)(configs);
    expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
    await write('web/index.html', '<!doctype html><meta charset="utf-8"><script src="./main.js"></script>');
    expect(await logOf(join(app, 'web'))).toBe(`true -1,1\n${printed}webgpu\n`);
    expect((await outputOf('node', 'node/main.js')).replace(/(cpu|webgpu)\n$/, '')).toBe(
      `true -1,1\n${printed}`,
    );
  });
});

test('publint and attw find nothing wrong', async () => {
  const problems = (...command) =>
    run(checkout, ...command).then(
      () => '',
      ({ stdout, stderr }) => stdout + stderr,
    );
  expect(await problems(tool('publint'), 'run', tarball, '--strict')).toBe('');
  expect(await problems(tool('attw'), tarball)).toBe('');
});
