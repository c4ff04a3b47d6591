// Takes a table through the same pipeline as the page does: npm start -- file.csv
import { openAsBlob } from 'node:fs';
import { mkdir, stat, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import * as tf from 'tensorweft';
import { STEPS, USES, USES_OF } from './tables/choices.js';
import { blocksOf, buildPipeline, planColumns, remarksOn } from './tables/pipeline.js';
import { readDataset } from './tables/read.js';
import { parseOptions, suggestionsIn, withSuggestion, writeOptions } from './tables/reader-options.js';
import { pipelineFile, tensorsFile } from './tables/save.js';
import { count } from './tables/wording.js';

const MAX_LISTED = 40;

const USAGE = `Usage: npm start -- <file> [options]

The file is CSV, JSON, xlsx, Parquet, Arrow, npy, npz, Matrix Market or safetensors, plain or in gzip or Zstandard.

${Object.entries(STEPS)
  .map(([name, [, values]]) => `  --${name.padEnd(8)} ${Object.keys(values).join(' | ')}`)
  .join('\n')}
  --use      column=${Object.keys(USES).join('|')}, once for each column
  --read     the reader's options, such as "decimal: ',', skipLines: 2"
  --out      a folder to save the tensors and the fitted pipeline in

The first value of each list is the default.`;

// npm runs scripts in the package's folder, and the user's paths start from theirs.
const locate = (path) => resolve(process.env.INIT_CWD ?? '.', path);

function requireOneOf(what, value, allowed) {
  if (!allowed.includes(value))
    throw new Error(`${what} must be one of ${allowed.join(', ')}, got '${value}'.`);
}

function parseCommand() {
  const text = { type: 'string' };
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      ...Object.fromEntries(Object.keys(STEPS).map((name) => [name, text])),
      use: { ...text, multiple: true, default: [] },
      read: { ...text, default: '' },
      out: text,
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (!values.help && positionals.length !== 1) throw new Error(`Give one file.\n\n${USAGE}`);
  for (const [name, [, allowed]] of Object.entries(STEPS))
    if (name in values) requireOneOf(`--${name}`, values[name], Object.keys(allowed));
  const uses = values.use.map((pair) => {
    if (pair.includes('=')) return pair.split(/=(?=[^=]*$)/);
    throw new Error(`--use takes a column and its use, such as age=keep, got '${pair}'.`);
  });
  return { ...values, path: positionals[0], uses: new Map(uses), options: parseOptions(values.read) };
}

/** A reader's message, and under it each option that it offers, as it is typed in a shell. */
function withFlags(message, options) {
  const quote = (text) => (/["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`);
  const flags = suggestionsIn(message).map(
    (each) => `--read ${quote(writeOptions(withSuggestion(options, each)))}`,
  );
  return [message, ...flags].join('\n    ');
}

async function read({ path, options }) {
  const found = await stat(locate(path)).catch(() => undefined);
  if (!found?.isFile()) throw new Error(`There is no file ${locate(path)}.`);
  return readDataset(await openAsBlob(locate(path)), options).catch((error) => {
    throw new Error(withFlags(error.message, options));
  });
}

function listColumns(plan, blocks) {
  const rows = plan.slice(0, MAX_LISTED).map((column) => {
    const { start, width } = blocks.get(column.name) ?? {};
    const places = width > 1 ? `${start} to ${start + width - 1}` : `${start ?? ''}`;
    return [column.name, column.use, places, remarksOn(column).join('; ')];
  });
  rows.unshift(['column', 'use', 'result columns', 'holds']);
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  for (const row of rows)
    console.log(
      row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join('  ')
        .trimEnd(),
    );
  if (plan.length > MAX_LISTED) console.log(`and ${count(plan.length - MAX_LISTED)} more`);
}

async function prepare(command) {
  const { path, uses, options, out } = command;
  await tf.ready();
  console.log(`backend: ${tf.getBackend()}`);
  const dataset = await read(command);
  console.log(
    `${basename(path)}: ${count(dataset.rowCount, 'row')}, ${count(dataset.columns.length, 'column')}\n`,
  );
  for (const note of dataset.notes) console.log(`Note: ${withFlags(note, options)}\n`);
  for (const [name, use] of uses) {
    const column = dataset.columns.find((each) => each.name === name || each.source === name);
    if (!column) throw new Error(`--use: the file has no column '${name}'.`);
    requireOneOf(`The use of '${name}'`, use, USES_OF[column.kind]);
  }

  const plan = planColumns(dataset, command);
  const pipeline = buildPipeline(plan, command);
  const features = await pipeline.fitTransform(dataset.data);
  listColumns(plan, blocksOf(plan, pipeline));
  await tf.print('\nPrepared:\n', features);

  if (out === undefined)
    return console.log('\nAdd --out <folder> to save this and the pipeline, or --help for the steps.');
  await mkdir(locate(out), { recursive: true });
  for (const { name, content } of [
    await tensorsFile(basename(path), features),
    pipelineFile(basename(path), pipeline),
  ]) {
    await writeFile(join(locate(out), name), content);
    console.log(`Saved ${join(out, name)}`);
  }
}

try {
  const command = parseCommand();
  if (command.help) console.log(USAGE);
  else await prepare(command);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
