/** The ops of this folder that are methods too. */
export { conv1d, conv2d, conv2dTranspose, depthwiseConv2d, separableConv2d } from './convolutions.js';
export { avgPool, maxPool, pool } from './pooling.js';
