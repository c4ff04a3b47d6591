/** What a user can choose about a table's pipeline. */

/** The choices for a whole table, each with a label and its values' labels. The first value is the default. */
export const STEPS = {
  missing: [
    'Missing numbers',
    { mean: 'fill with the mean', median: 'fill with the median', zero: 'fill with 0', keep: 'leave as NaN' },
  ],
  scale: [
    'Numbers',
    {
      standard: 'standardize',
      minmax: 'scale from 0 to 1',
      robust: 'scale by quartiles',
      bins: 'sort into deciles',
      none: 'do not scale',
    },
  ],
  text: ['Text', { auto: 'choose by column', onehot: 'one-hot', ordinal: 'ordinal', drop: 'leave out' }],
};

/** What may become of one column, with labels, in the order of the result's columns. */
export const USES = {
  number: 'number',
  date: 'date parts',
  keep: 'as it is',
  ordinal: 'ordinal',
  onehot: 'one-hot',
  drop: 'leave out',
};

/** The uses that each kind of column can have. */
export const USES_OF = {
  number: ['number', 'keep', 'ordinal', 'onehot', 'drop'],
  text: ['ordinal', 'onehot', 'drop'],
  date: ['date', 'drop'],
  list: ['drop'],
};
