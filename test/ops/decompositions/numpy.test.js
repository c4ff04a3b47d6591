import { testDecompositions } from '../../support/decompositions.js';

testDecompositions(({ everywhere }) => everywhere);
