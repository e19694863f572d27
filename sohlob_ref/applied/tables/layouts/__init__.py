"""The ways to lay out a table. Each public module here defines one, as a subclass of `Layout`."""

import importlib
import pkgutil

from sohlob_ref.applied.tables.layouts._layout import Evidence as Evidence, Layout
from sohlob_ref.applied.tables.layouts._scoring import read_gold as read_gold

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

EVERY_LAYOUT = [layout() for layout in Layout.__subclasses__()]
LAYOUTS = tuple(sorted({name for layout in EVERY_LAYOUT for name in layout.names}))
