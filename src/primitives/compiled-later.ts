/** Tells the CPU backend how to load its compiler, which an app on WebGPU then never downloads. */
import { compilation } from '../engine/backends/cpu/backend.js';

compilation.load = () => import('./compiled.js');
