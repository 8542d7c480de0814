import subprocess
import sys

_SCRIPT = """
import importlib, pathlib, numba, xlchp
from xlchp.excel.connect.warm_up import compile_kernels

compile_kernels()
package, kernels = pathlib.Path(xlchp.__file__).parent, set()
for file in package.rglob("*.py"):
    if any(mark in file.read_text("utf-8") for mark in ("\\n@kernel", "\\n@allocating_kernel", " = kernel(")):
        name = ".".join(file.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        found = vars(importlib.import_module(name)).values()
        kernels |= {each for each in found if isinstance(each, numba.core.dispatcher.Dispatcher)}
assert kernels
print(*sorted(kernel.__name__ for kernel in kernels if not kernel.signatures), end="")
"""


def test_install_compiles_every_kernel():
    """In a process of its own, where no other test has called one. Add a run to warm_up.py for any that is named."""
    assert subprocess.check_output([sys.executable, "-c", _SCRIPT], text=True) == ""
