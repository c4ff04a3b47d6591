/** This folder's part of the namespace `signal`. */
export { type FilterOptions, lfilter, sosfilt } from './filters.js';
