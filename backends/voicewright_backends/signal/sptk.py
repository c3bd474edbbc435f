"""pysptk, imported so that it works in an environment without setuptools.

pysptk 1.0.1 imports `pkg_resources` only to find its example audio, which is never used here.
"""

import sys
import types

_stand_in = "pkg_resources" not in sys.modules
if _stand_in:
    sys.modules["pkg_resources"] = types.ModuleType("pkg_resources")
try:
    import pysptk
finally:
    if _stand_in:
        del sys.modules["pkg_resources"]

__all__ = ["pysptk"]
