/** The header's choice of backend. */
import { Runner } from './runner.js';

/** Returns `chosen()`, which resolves to the name of the backend to use, and `onChange(listener)`. */
export function startBackendPicker() {
  const picker = document.getElementById('backend');
  const label = document.getElementById('adapter');

  async function probe() {
    // In a worker, like all the work: a browser may offer WebGPU to pages only.
    const runner = new Runner();
    const { adapter, problem } = await runner
      .run('findAdapter')
      .catch((error) => ({ problem: error.message }));
    runner.stop();
    const describe = () => {
      label.textContent = problem ?? (picker.value === 'cpu' ? 'WebAssembly, on one core' : adapter);
    };
    picker.value = problem ? 'cpu' : 'webgpu';
    picker.querySelector('[value=webgpu]').disabled = Boolean(problem);
    picker.disabled = false;
    picker.addEventListener('change', describe);
    describe();
  }

  const probed = probe();
  return {
    chosen: () => probed.then(() => picker.value),
    onChange: (listener) => picker.addEventListener('change', listener),
  };
}
