/** The table tab's work, in the worker. */
import * as tf from 'tensorweft';
import { USES, USES_OF } from '../../tables/choices.js';
import { blocksOf, buildPipeline, planColumns, remarksOn } from '../../tables/pipeline.js';
import { readDataset } from '../../tables/read.js';
import { parseOptions } from '../../tables/reader-options.js';
import { pipelineFile, tensorsFile } from '../../tables/save.js';
import { firstCells, lookAfter } from './after.js';
import { lookBefore } from './before.js';

let source;
let latest;

async function open({ file, fileId, options }, report) {
  if (source?.fileId === fileId && source.options === options) return source;
  tf.dispose(source?.dataset.data);
  source = undefined;
  const stage = `Reading ${file.name}`;
  report({ stage });
  const dataset = await readDataset(file, parseOptions(options), (fraction) => report({ stage, fraction }));
  source = { fileId, options, dataset, looks: [] };
  return source;
}

async function fit({ file, choices }, { data }, plan, shown, report) {
  report({ stage: 'Fitting the steps' });
  const pipeline = buildPipeline(plan, choices);
  const features = await pipeline.fitTransform(data);
  latest = { name: file.name, pipeline, features };
  report({ stage: 'Transforming' });
  await tf.evaluate(features);
  report({ stage: 'Counting the results' });
  const blocks = blocksOf(plan, pipeline);
  const output = {
    shape: features.denseShape ?? features.shape,
    nnz: features.nnz,
    columns: await firstCells(features, pipeline.getFeatureNamesOut()),
  };
  return { output, blocks, distributions: await lookAfter(features, shown, blocks) };
}

/** Reads the file unless it was the last one read, fits a pipeline, and describes the first `shownCount` columns. */
export async function prepareTable(input, report) {
  tf.dispose(latest?.features);
  latest = undefined;
  const { dataset, looks } = await open(input, report);
  const plan = planColumns(dataset, input.choices);
  const shown = plan.slice(0, input.shownCount);
  for (const [place, column] of shown.entries()) {
    if (looks[place]) continue;
    report({ stage: `Looking at ${column.name}`, fraction: place / shown.length });
    looks[place] = await lookBefore(dataset, column);
  }
  // If the fit fails, the user needs the columns in order to choose otherwise.
  const { output, blocks, distributions, problem } = await fit(input, dataset, plan, shown, report).catch(
    (error) => ({ problem: error.message }),
  );
  const columns = shown.map((column, place) => ({
    name: column.name,
    kind: column.kind,
    use: column.use,
    uses: Object.fromEntries(USES_OF[column.kind].map((use) => [use, USES[use]])),
    remarks: remarksOn(column),
    cells: looks[place].cells,
    before: looks[place].distribution,
    after: distributions?.get(column.name),
    width: blocks?.get(column.name)?.width,
  }));
  return {
    rowCount: dataset.rowCount,
    columnCount: plan.length,
    notes: dataset.notes,
    columns,
    output,
    problem,
  };
}

/** The `'tensors'` or the `'pipeline'` of the last table, as a file's name and content. */
export const saveTable = (part) =>
  part === 'tensors' ? tensorsFile(latest.name, latest.features) : pipelineFile(latest.name, latest.pipeline);
