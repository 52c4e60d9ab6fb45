"""The Rust MANET routing protocols, for ns-3's Python bindings.

    from ns import ns
    from rust_manet import RustManetHelper

    internet = ns.InternetStackHelper()
    internet.SetRoutingHelper(RustManetHelper("orp"))

The import also adds the module's other classes to ns, such as ns.rustmanet.RoutingProtocol.
"""

import sys
from pathlib import Path
from typing import Any

__all__ = ["RustManetHelper"]


def _load() -> Any:
    """Adds the module to ns-3's namespace, and returns that."""
    package = Path(__file__).parent
    library = package / "librust-manet.so"
    if not library.exists():
        raise ImportError(
            f"{package} is only the source of rust_manet. Install it with "
            "`pip install bindings/python` in the checkout, and import it from another folder."
        )
    try:
        from ns import ns
    except ModuleNotFoundError as error:
        raise ImportError("rust_manet needs PyPI's ns3: pip install ns3==3.44.post0") from error

    # Loading it beside another ns-3 would give the process two simulators.
    if "/libns3.44-core.so" not in Path("/proc/self/maps").read_text():
        raise ImportError(
            f"rust_manet was built for PyPI's ns3 3.44, but {sys.modules['ns'].__file__} has "
            "loaded another ns-3. In a source tree, use `make contrib` instead."
        )
    ns.cppyy.add_include_path(str(package / "include"))
    ns.cppyy.load_library(str(library))
    ns.cppyy.include("ns3/rust-manet-module.h")
    return ns


RustManetHelper: Any = _load().RustManetHelper
