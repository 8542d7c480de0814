"""Functions that only kernels call: each is compiled once, and all optimizing is left to the kernel.

numba optimizes every function, with all that it calls, and makes machine code of it. For steps nested six deep that is
six times the work, and only the last result is ever run. This needs some of numba's private names. If they change,
its usual compiler is used, and a test fails.
"""

import functools
import inspect
import re
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import codegen, compiler
from numba.extending import lower_builtin, type_callable


def _interleave(function: Any, count: int) -> None:
    """Put LLVM's hint on each branch back to a loop's head. numba numbers its blocks in the order of the source."""
    module, loops = function.module, {}
    hint = module.add_metadata(["llvm.loop.interleave.count", ir.IntType(32)(count)])
    for block in function.blocks:
        if type(block.terminator) is not ir.instructions.Branch:
            continue
        name = block.terminator.operands[0].name
        source, head = re.match(r"B(\d+)", block.name), re.fullmatch(r"B(\d+)", name)
        if source and head and int(head[1]) <= int(source[1]):
            if name not in loops:
                loops[name] = module.add_metadata([name, hint])
                loops[name].operands = loops[name], hint
            block.terminator.set_metadata("llvm.loop", loops[name])


class _Unoptimized(codegen.JITCodeLibrary):
    """Keeps its code for a kernel to link. Only its global variables, which numba fills in, are loaded."""

    callees: tuple["_Unoptimized", ...] = ()

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _Unoptimized):
            self.callees += (library,)
        else:
            super().add_linking_library(library)

    def _with_callees(self, found: dict["_Unoptimized", None]) -> dict["_Unoptimized", None]:
        if self not in found:
            for callee in self.callees:
                callee._with_callees(found)
            found[self] = None
        return found

    def _get_module_for_linking(self) -> Any:
        """Only a kernel asks. Callers go in first, as the linker drops a function that nothing calls yet."""
        module = self._shared_module.clone()
        for callee in list(self._with_callees({}))[-2::-1]:
            module.link_in(callee._shared_module, preserve=True)
        return module

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if count := getattr(function, "interleaved", 0):
                _interleave(function, count)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        code = self._shared_module = self._final_module
        for function in code.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"
        own = [str(each) for each in code.global_variables if each.linkage == binding.Linkage.common]
        self._final_module = binding.parse_assembly("\n".join(own))
        self._final_module.triple, self._final_module.data_layout = code.triple, code.data_layout


class _ForLinking(compiler.Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _Unoptimized(self.state.targetctx.codegen(), "xlchp")


_NEEDED = {
    "finalize": {"_optimize_final_module", "_get_module_for_linking", "_final_module"},
    "add_llvm_module": {"_optimize_functions"},
    "_optimize_functions": {"_codegen", "_data_layout"},
    "_get_module_for_linking": {"_shared_module"},
}
"""The names that each method of numba's library must use."""
IS_SUPPORTED = all(
    hasattr(codegen.JITCodeLibrary, method)
    and names <= set(getattr(codegen.JITCodeLibrary, method).__code__.co_names)
    for method, names in _NEEDED.items()
)


def _widened(kind: Any) -> Any:
    """So that a constant, or a record's array, needs no version of its own."""
    if isinstance(kind, types.NestedArray):
        return types.Array(kind.dtype, kind.ndim, kind.layout)
    return types.unliteral(kind)


def marker(*attributes: str, interleaved: int = 0) -> Callable[[], None]:
    """A call that does nothing, but gives the function it stands in these LLVM attributes, or interleaves its loops."""

    def mark() -> None:
        pass

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.update(attributes)
        if interleaved:
            builder.function.interleaved = interleaved
        return context.get_dummy_value()

    type_callable(mark)(lambda context: lambda: types.none)
    lower_builtin(mark)(generate)
    return mark


def register(function: Callable[..., Any], **options: Any) -> None:
    """Let kernels call a plain function. `register_jitable` would compile it again for each caller's options."""

    @functools.cache
    def dispatcher() -> Any:
        pipeline = _ForLinking if IS_SUPPORTED else compiler.Compiler
        unwrapped: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        return numba.njit(pipeline_class=pipeline, **unwrapped, **options)(function)

    @functools.wraps(function)
    def typer(*given: Any, **named: Any) -> Any:
        kinds = tuple(map(_widened, inspect.signature(function).bind(*given, **named).args))
        dispatcher().compile(kinds)
        return dispatcher().overloads[kinds].signature.return_type

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compiled = dispatcher().overloads[tuple(map(_widened, signature.args))]
        context.add_linking_libs([compiled.library])
        return context.call_internal(builder, compiled.fndesc, compiled.signature, arguments)

    type_callable(function)(lambda context: typer)
    lower_builtin(function, types.VarArg(types.Any))(call)
