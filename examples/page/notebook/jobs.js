/** The notebook's work, in the worker. */
import * as tf from 'tensorweft';
import * as io from 'tensorweft/io';
import * as preprocess from 'tensorweft/preprocess';
import { compile, lineOf } from './compile.js';
import { outputsOf, textOutput } from './outputs.js';

const MAX_LOGS = 200;

const libraries = new Map([
  ['tensorweft', tf],
  ['tensorweft/io', io],
  ['tensorweft/preprocess', preprocess],
]);
const scope = Object.assign(Object.create(null), { tf, io, preprocess });

function library(name, member) {
  const found = libraries.get(name);
  if (!found) throw new Error(`A cell can import ${[...libraries.keys()].join(', ')}, but not ${name}.`);
  if (member && !(member in found)) throw new Error(`${name} has no export named ${member}.`);
  return member ? found[member] : found;
}

/** Sends what is logged to `report`, until the returned function is called. */
function captureConsole(report) {
  const { log, info, warn, error } = console;
  let count = 0;
  const capture = (...values) => {
    if (!values.length || ++count > MAX_LOGS + 1) return;
    report(
      count > MAX_LOGS ? { text: `… only the first ${MAX_LOGS} prints are shown.` } : textOutput(...values),
    );
  };
  Object.assign(console, { log: capture, info: capture, warn: capture, error: capture });
  return () => Object.assign(console, { log, info, warn, error });
}

/** Runs a cell, and reports each of its outputs. An error is an output too, with its line. */
export async function runCell({ code, cellId }, report) {
  const release = captureConsole(report);

  const fail = (error) => {
    report({ error: textOutput(error).text, line: lineOf(error, cellId) });
  };
  // Such as the failure of a print that the cell did not await.
  self.onunhandledrejection = ({ reason }) => fail(reason);
  try {
    // Prints come out in order, so an empty one waits for all those of the cell.
    const [value] = await compile(code, cellId)(scope, library).finally(() => tf.print());
    for (const output of await outputsOf(await value)) report(output);
  } catch (error) {
    fail(error);
  }
  // Unhandled rejections are told in a later task.
  await new Promise((resolve) => setTimeout(resolve));
  release();
}
