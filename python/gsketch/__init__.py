"""Components, cuts, matchings and more of a graph whose rows may also delete edges.

>>> import gsketch
>>> found = gsketch.components({"id_l": [1, 2, 7], "id_r": [2, 3, 8]})
>>> found.count, found.largest, found.guarantee
(2, 3, 'exact')

Each function solves a problem, and its help lists its options. Its data is a table with
the Arrow C stream interface, a dict of columns, a NumPy array, a SciPy sparse matrix, a NetworkX
graph, an iterable of tuples, a `Sketch`, or one or more paths. A column is given by its name, or
by its position from 0.
"""

import atexit

from . import _native, _problems
from ._errors import InputError, InputWarning
from ._live import Change, Live, watch
from ._native import __version__
from ._problems import *
from ._result import Components, Result, Table
from ._sketch import Sketch

__all__ = [
    "Change",
    "Components",
    "InputError",
    "InputWarning",
    "Live",
    "Result",
    "Sketch",
    "Table",
    "__version__",
    "watch",
]
__all__ += _problems.__all__

atexit.register(_native.wait_for_abandoned)
