import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import type { ScanSpec } from './index.js';
import { launchScanRuns } from './runs.js';
import { launchTiles } from './tiles.js';

/** Tiles on hardware, and runs for a software adapter. */
export function launchScan(spec: ScanSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  return { launches: [(shader.target.tuning.cooperates ? launchTiles : launchScanRuns)(spec, shader)] };
}
