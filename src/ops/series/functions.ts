/** What this folder adds to the top level of the entries, apart from methods. */
export type { MatrixRecurrenceOptions } from './matrix-recurrence.js';
export type { Rolling, RollingOptions } from './rolling.js';
