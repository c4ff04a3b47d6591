import fixture from '../../fixtures/decompositions.json';
import { testFixture } from '../../support/fixtures.js';

testFixture({ ...fixture, cases: fixture.cases.map((each) => ({ atol: 1e-5, ...each })) }, { rtol: 1e-4 });
