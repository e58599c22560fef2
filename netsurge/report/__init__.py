"""Pictures of results."""

import lazy_loader  # type: ignore[import-untyped]

# A report needs none of the plots.
__getattr__ = lazy_loader.attach(__name__, submodules=["plot"])[0]
