"""Executes examples/tour.ipynb on Deno's Jupyter kernel with WebGPU, and checks what its cells show.

    npm run build && python3 scripts/run-notebook.py [--save]

It needs nbclient and a Vulkan driver (on Debian: python3-nbclient, mesa-vulkan-drivers). A cell's metadata lists,
under "expect", text that its output must have. --save writes the outputs into the notebook.
"""
import json
import os
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOK = ROOT / "examples" / "tour.ipynb"


def execute(notebook):
    # The kernel is registered in a temporary folder, which leaves the user's own kernels alone.
    with tempfile.TemporaryDirectory() as folder:
        kernel = Path(folder, "kernels", "deno")
        kernel.mkdir(parents=True)
        argv = [str(ROOT / "node_modules/.bin/deno"), "jupyter", "--kernel", "--conn", "{connection_file}"]
        (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "Deno", "language": "typescript"}))
        os.environ.update(JUPYTER_PATH=folder, NO_COLOR="1", DENO_NO_UPDATE_CHECK="1")
        resources = {"metadata": {"path": str(NOTEBOOK.parent)}}
        NotebookClient(notebook, kernel_name="deno", timeout=120, record_timing=False, resources=resources).execute()


def faults(cell):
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
