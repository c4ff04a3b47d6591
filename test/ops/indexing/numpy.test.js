import { describe } from 'vitest';
import expressions from '../../fixtures/index_expressions.json';
import ops from '../../fixtures/indexing.json';
import { testFixture } from '../../support/fixtures.js';

describe('random index expressions agree with NumPy', () => testFixture(expressions));
describe('indexing ops agree with NumPy', () => testFixture(ops, { rtol: 1e-6 }));
