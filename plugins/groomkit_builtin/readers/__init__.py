"""Readers of traffic files."""

from groomkit import Reader, hookimpl
from groomkit_builtin.readers.arrays import Arrays, Graphs
from groomkit_builtin.readers.delimited import DelimitedText, PyNtm
from groomkit_builtin.readers.net2plan import Net2Plan
from groomkit_builtin.readers.sndlib import SndlibNative, SndlibXml
from groomkit_builtin.readers.totem import Totem
from groomkit_builtin.readers.workbooks import Workbook


@hookimpl
def groomkit_readers() -> list[type[Reader]]:
    return [
        Workbook,
        SndlibNative,
        SndlibXml,
        Totem,
        Net2Plan,
        PyNtm,
        Arrays,
        Graphs,
        DelimitedText,
    ]
