/** The builders of nodes. Callers have checked the arguments. */
export { fromHost, underlying } from '../engine/graph/node.js';
export { checked } from './check/index.js';
export { compact } from './compact/index.js';
export { buffered, concat } from './concat/index.js';
export { constant } from './constant/index.js';
export { custom } from './custom/index.js';
export { neutralValue } from './folds.js';
export { displacement, gather, type IndexedLookup, pick } from './gather/index.js';
export { coordinates, iota } from './iota/index.js';
export { cast, fromBits, map, toBits } from './map/index.js';
export { matMul } from './matmul/index.js';
export { reduce } from './reduce/index.js';
export { scan } from './scan/index.js';
export { scatter } from './scatter/index.js';
export { search } from './search/index.js';
export { segments } from './segments/index.js';
export { sort } from './sort/index.js';
export { alongAxis, broadcast, reshape, view } from './view/index.js';
