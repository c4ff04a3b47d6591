import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import type { SortSpec } from './index.js';
import { launchRunSort } from './runs.js';
import { launchTileSort } from './tiles.js';

/** Tiles on hardware, and runs for a software adapter. */
export const launchSort = (spec: SortSpec, factory: ShaderFactory): Work => ({
  launches: (factory.target.tuning.cooperates ? launchTileSort : launchRunSort)(spec, factory),
});
