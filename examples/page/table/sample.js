/** The sample table, which has numbers, text and missing cells. The package has it as JSON, and most users have CSV. */

async function load() {
  const [{ csvFormat }, { default: penguins }] = await Promise.all([
    import('d3-dsv'),
    import('../../../node_modules/vega-datasets/data/penguins.json'),
  ]);
  return new File([csvFormat(penguins)], 'penguins.csv');
}

export const sample = {
  load,
  credit:
    'Collected by Kristen Gorman and the Palmer Station Antarctica LTER (CC0). From the package vega-datasets.',
};
