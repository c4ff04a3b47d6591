"""Executes examples/tour.ipynb on Deno's Jupyter kernel with WebGPU, and checks what its cells show.

    npm run test:notebook [-- --save]

It needs nbclient and a Vulkan driver (on Debian: python3-nbclient, mesa-vulkan-drivers). A cell's metadata lists,
under "expect", text that its output must have. --save writes the outputs into the notebook.

It then re-runs a cell that makes and shows 100 MB, and checks that device memory does not pile up.
"""
import json
import os
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionComplete

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOK = ROOT / "examples" / "tour.ipynb"

RERUNS = 100
MAX_PEAK_MB = 1000
# The kernel holds the value of a cell's last expression for good, so the cell does not end in the tensor.
LARGE_CELL = """
const large = tf.zeros([25e6]);
await tf.evaluate(large);
peak = Math.max(peak, tf.memory().numBytes + tf.memory().numBytesPooled);
if (peak > %d * 1e6) throw new Error(`Device memory has piled up to ${peak / 1e6} MB.`);
await Deno.jupyter.display(large);
""" % MAX_PEAK_MB


class PatientClient(NotebookClient):
    """Deno's kernel may say that it is idle before it sends a cell's output, which nbclient would then drop."""

    idle_cell = None

    def process_message(self, message, cell, cell_index):
        try:
            super().process_message(message, cell, cell_index)
        except CellExecutionComplete:
            self.idle_cell = cell_index
        # If the output never comes, nbclient's own timeout ends the wait.
        if self.idle_cell == cell_index and not any(faults(cell)):
            raise CellExecutionComplete()


def execute(notebook):
    # The kernel is registered in a temporary folder, which leaves the user's own kernels alone.
    with tempfile.TemporaryDirectory() as folder:
        kernel = Path(folder, "kernels", "deno")
        kernel.mkdir(parents=True)
        argv = [str(ROOT / "node_modules/.bin/deno"), "jupyter", "--kernel", "--conn", "{connection_file}"]
        (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "Deno", "language": "typescript"}))
        os.environ.update(JUPYTER_PATH=folder, XDG_RUNTIME_DIR=folder, NO_COLOR="1", DENO_NO_UPDATE_CHECK="1")
        resources = {"metadata": {"path": str(NOTEBOOK.parent)}}
        PatientClient(notebook, kernel_name="deno", timeout=120, record_timing=False, resources=resources).execute()


def peak_of_reruns(first_cell):
    """The most device memory, in MB, while one cell is run again and again with nothing disposed."""
    sources = [first_cell.source, "let peak = 0; peak", *[LARGE_CELL] * RERUNS, "Math.round(peak / 1e6)"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    execute(notebook)
    return int(notebook.cells[-1].outputs[0].data["text/plain"])


def faults(cell):
    if not cell.outputs:
        yield "shows nothing"
    shown = ""
    for output in cell.outputs:
        data = output.get("data", {})
        shown += output.get("text", "") + "".join(map(str, data.values()))
        if "text/html" in data and "text/plain" not in data:
            yield "has HTML with no plain text"
    for text in cell.metadata.get("expect", []):
        if text not in shown:
            yield f"lacks {text!r} in {shown[:500]!r}"
    if str(ROOT) in shown:
        yield "shows a local path"


if __name__ == "__main__":
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    execute(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    problems = [f"cell {cell.execution_count} {fault}" for cell in cells for fault in faults(cell)]
    if problems:
        sys.exit("\n".join(problems))
    if "--save" in sys.argv:
        nbformat.write(notebook, NOTEBOOK)
    print(f"{NOTEBOOK.name}: {len(cells)} cells ran")
    print(f"{RERUNS} runs of a cell that makes 100 MB: at most {peak_of_reruns(cells[0])} MB on the device")
