"""One winding cell, the search over all of them, and their results.

The rest of torusflow imports the solver from here alone. These names are not public.
"""

import lazy_loader

# The names are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
