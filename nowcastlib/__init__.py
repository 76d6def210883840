"""Nowcasting GDP with bridge equations and their rivals.

Names load on first use, so that the command starts at once. `__init__.pyi` lists them.
"""

import lazy_loader

from nowcastlib import old_names as old_names

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
