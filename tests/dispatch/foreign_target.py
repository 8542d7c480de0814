"""Print kernels as LLVM optimizes them for a named x86 processor: python foreign_target.py haswell [batch]

Only the optimizer is told of that processor, and the code is never run. So the output is the same on any computer.
"""

import sys

import numba
from llvmlite import binding
from numba.core import codegen

import xlchp
from xlchp.dispatch.least_cost.hour import cheapest
from xlchp.dispatch.least_cost.records import BATCH, MACHINE
from xlchp.dispatch.plant.records import FLOWS, installed_at
from xlchp.dispatch.prepared import Prepared
from xlchp.dispatch.rules.year import dispatch
from xlchp.jit import new_record

binding.initialize_all_targets()
target = binding.Target.from_triple("x86_64-unknown-linux-gnu").create_target_machine(cpu=sys.argv[1], opt=3)
native_builder = codegen.create_pass_builder
codegen.create_pass_builder = lambda _, **options: native_builder(target, **options)

prepared = Prepared(xlchp.example())
installed = installed_at(prepared.plant, [1.0, 1.0, 0.0])
arguments = prepared.years[0].site, prepared.plant, prepared.mode, installed, new_record(FLOWS)
if sys.argv[2:]:
    arguments = new_record(MACHINE), new_record(BATCH), 0, True
compiled = numba.njit(tuple(map(numba.typeof, arguments)), error_model="numpy")(
    cheapest if sys.argv[2:] else dispatch
)
print(compiled.inspect_llvm(compiled.signatures[0]))
