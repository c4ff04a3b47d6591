import { describe } from 'vitest';
import order from '../../fixtures/order.json';
import products from '../../fixtures/products.json';
import { testFixture } from '../../support/fixtures.js';

describe('sorts, sets and counts agree with NumPy', () => testFixture(order, { rtol: 1e-6 }));
describe('products agree with NumPy', () => testFixture(products));
