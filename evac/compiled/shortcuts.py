"""Work that numba does to compile or load any function, and that kernels can do without.

None of it changes the code that comes out. It leans on numba's internals, as `linking` does.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import compiler, typed_passes, untyped_passes
from numba.core.caching import FunctionCache
from numba.core.compiler_machinery import PassManager
from numba.core.runtime import rtsys
from numba.core.types.functions import BaseFunction

# They serve closures, `with`, array expressions and parallel loops, which all allocate.
_UNUSED_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.MakeFunctionToJitFunction,
    typed_passes.NopythonRewrites,
    typed_passes.DumpParforDiagnostics,
)


class KernelPasses(PassManager):
    def __init__(self, state: Any) -> None:
        super().__init__("kernel")
        usual = compiler.DefaultPassBuilder.define_nopython_pipeline(state).passes
        self.passes = [(kind, name) for kind, name in usual if kind not in _UNUSED_PASSES]

    def _runPass(self, _: int, step: Any, state: Any) -> None:
        """Without numba's log of each pass, which spells out every field of every argument."""
        step.run_pass(state)


class KernelCache(FunctionCache):
    def load_overload(self, call: Any, target: Any) -> Any:
        """Without importing numba's versions of numpy and scipy.linalg, which only compiling needs."""
        rtsys.initialize(target)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(call, target)


@contextmanager
def compiling_quickly() -> Iterator[None]:
    """For use under numba's compiler lock.

    Numba tries dozens of templates each time it meets an operator, and it meets each one several times.
    Nearly all that it builds stays alive, so a search for garbage finds little.
    """
    resolve, was_collecting = BaseFunction.get_call_type, gc.isenabled()
    known: dict[tuple[Any, ...], Any] = {}

    def recall(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        if keywords:
            return resolve(function, context, arguments, keywords)
        key = (function, *arguments)
        if (call := known.get(key)) is not None:
            function._impl_keys[call.args] = function.typing_key
            return call
        call = resolve(function, context, arguments, keywords)
        if function.get_impl_key(call) is function.typing_key:  # not an overload: those vary with the flags
            known[key] = call
        return call

    BaseFunction.get_call_type = recall  # type: ignore[method-assign, assignment]
    gc.disable()
    try:
        yield
    finally:
        BaseFunction.get_call_type = resolve  # type: ignore[method-assign]
        if was_collecting:
            gc.enable()
