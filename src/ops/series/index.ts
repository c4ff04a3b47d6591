/** The ops of this folder that are methods too. */
export { matrixRecurrence } from './matrix-recurrence.js';
export { rolling } from './rolling.js';
