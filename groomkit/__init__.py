"""The fewest ADMs for a WDM ring whose traffic changes, with proof.

The public API is listed in `__init__.pyi`. Each name loads on first use, so start-up stays quick.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
