"""Rebuild workbook/vba/Functions.bas: run `python -m xlchp.udfs.wrappers` in the checkout."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlchp.udfs.registry import all_functions

PATH = Path("workbook", "vba", "Functions.bas")
_LONGEST_HELP = 255
_HEAD = """\
Option Explicit

' Written by "python -m xlchp.udfs.wrappers" from the functions in udfs/. Edit those, not this.
"""
_HELP = """\
' The help in Excel's Insert Function box.
Public Sub Auto_Open()
#If Mac Then
#Else
    Dim wasSaved As Boolean
    wasSaved = ThisWorkbook.Saved
    On Error Resume Next
{}
    ThisWorkbook.Saved = wasSaved
#End If
End Sub
"""


def source() -> str:
    wrappers = [_wrapper(name, function) for name, function in all_functions().items()]
    helps = "\n".join(_help(name, function) for name, function in all_functions().items())
    return "\n".join([_HEAD, *wrappers, _HELP.format(helps)])


def _wrapper(name: str, function: Callable[..., Any]) -> str:
    declared, fixed, rest = [], [], "Array()"
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_POSITIONAL:
            declared.append(f"ParamArray {parameter.name}() As Variant")
            rest = parameter.name
        else:
            declared.append(f"{'Optional ' * (parameter.default is None)}{parameter.name} As Variant")
            fixed.append(parameter.name)
    # VBA refuses to pass a ParamArray on until it has been copied.
    return (
        f"Public Function {name}({', '.join(declared)}) As Variant\n"
        "    Dim rest As Variant\n"
        f"    rest = {rest}\n"
        f'    {name} = XlchpCall("{name}", Array({", ".join(fixed)}), rest)\n'
        "End Function\n"
    )


def _help(name: str, function: Callable[..., Any]) -> str:
    parameters = inspect.signature(function).parameters.values()
    arguments = ", _\n".join(f"            {_quoted(p.annotation.__metadata__[0])}" for p in parameters)
    return (
        f'    Application.MacroOptions Macro:="{name}", Category:="CHP", _\n'
        f"        Description:={_quoted(inspect.getdoc(function) or '')}, _\n"
        f"        ArgumentDescriptions:=Array( _\n{arguments})"
    )


def _quoted(text: str) -> str:
    if not 0 < len(text) <= _LONGEST_HELP or "\n" in text or not text.isascii():
        raise ValueError(f"Help must be one line of up to {_LONGEST_HELP} ASCII characters: {text!r}")
    return '"' + text.replace('"', '""') + '"'


if __name__ == "__main__":
    PATH.write_text(source(), "ascii", newline="\n")
    print(f"Wrote {PATH}")
