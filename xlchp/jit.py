"""How the kernels are compiled."""

import gc
import logging
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from xlchp import kernel_cache, linking
from xlchp.progress import Progress

Record: TypeAlias = Any
"""One element of a numpy structured array. Its fixed layout lets the compiler vectorise without alias checks."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_log = logging.getLogger("xlchp")


def numbers(*names: str, shape: tuple[int, ...] = ()) -> list[tuple[str, type, tuple[int, ...]]]:
    """Fields of a record that hold floats."""
    return [(name, np.float64, shape) for name in names]


def new_records(dtype: np.dtype, count: int) -> np.ndarray:
    """Zeroed records that start on a cache line, so that no vector load straddles two."""
    memory = np.zeros(count * dtype.itemsize + 64, dtype=np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + count * dtype.itemsize].view(dtype)


def new_record(dtype: np.dtype) -> Record:
    return new_records(dtype, 1)[0]


def kernel(function: _Function, allocates: bool = False) -> _Function:
    """Compile a function that Python calls. It is cached, and runs beside other threads."""
    options: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "_nrt": allocates,
    }
    compiled = numba.njit(**options)(function)
    kernel_cache.keep(compiled)
    return cast(_Function, compiled)


def allocating_kernel(function: _Function) -> _Function:
    """A kernel that may make and return arrays. Only it counts references to them, as that is slow."""
    return kernel(function, allocates=True)


def _for_kernels(function: _Function, **options: Any) -> _Function:
    linking.register(function, error_model="numpy", _nrt=False, **options)
    return function


def step(function: _Function) -> _Function:
    """Mark a small function that kernels inline. From Python it is still the plain function."""
    return _for_kernels(function, forceinline=True, fastmath={"contract"})


def stage(function: _Function) -> _Function:
    """Mark a larger function that kernels call."""
    return _for_kernels(function, forceinline=False, fastmath=False)


def summing(function: _Function) -> _Function:
    """Mark a function whose sums and maxima may be taken in any order, which lets them vectorise."""
    return _for_kernels(function, forceinline=False, fastmath={"reassoc", "nnan", "nsz"})


never_inline = linking.marker("noinline")
"""Call this in a large stage that has many callers. Copying it into each would multiply the time to compile."""
short_loops = linking.marker("noinline", "optsize")
"""As `never_inline`, where unrolling and vectorising would also take long to compile and gain nothing."""
interleave = linking.marker(interleaved=2)
"""Call this where a loop is one long chain of results, so that the processor has two such chains to work on."""


unsigned = cast(Callable[[int], int], np.uint32)
"""For an index, so that numba need not allow for one that counts from the end."""


class _FirstCompilation(event.Listener):
    """Reports progress, and holds off the garbage collector, which would take a tenth of the time."""

    progress: Progress | None = None
    paused_for: Any = None

    def on_start(self, started: Any) -> None:
        function = started.data["dispatcher"].py_func
        if not function.__module__.startswith("xlchp."):
            return
        if self.progress is None:
            self.progress = Progress()
            _log.info("Compiling the engine for this computer. Only the first run does this.")
        self.progress(f"Still compiling: {function.__module__.removeprefix('xlchp.')}...")
        if gc.isenabled():
            gc.disable()
            self.paused_for = function

    def on_end(self, ended: Any) -> None:
        if ended.data["dispatcher"].py_func is self.paused_for:
            self.paused_for = None
            gc.enable()


event.register("numba:compile", _FirstCompilation())
