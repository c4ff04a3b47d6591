import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import type { SortSpec } from './index.js';
import { launchRunSort } from './runs.js';
import { launchSelection, selects } from './selection.js';
import { launchTileSort } from './tiles.js';

/** Tiles on hardware. A software adapter gets runs, or a selection. */
export function launchSort(spec: SortSpec, factory: ShaderFactory): Work {
  if (factory.target.tuning.cooperates) return { launches: launchTileSort(spec, factory) };
  return {
    launches: selects(spec) ? [launchSelection(spec, factory.shader())] : launchRunSort(spec, factory),
  };
}
