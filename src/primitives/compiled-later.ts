/** Lets the CPU backend fetch its compiler when it starts, and the extended dtypes their code when one is used. */
import { compilation } from '../engine/backends/cpu/backend.js';
import { extension } from '../engine/plan/extension.js';

compilation.load = () => import('./compiled.js');
extension.load = () => import('./extended/index.js');
