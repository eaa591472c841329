"""Multi-objective optimisation of heat exchangers, on pymoo.

The public names are listed in `__init__.pyi`, and imported when first used, so that the command line starts
at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
