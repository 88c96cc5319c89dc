"""The app's frame in a notebook, whose browser may be on another machine than its Python."""

import os
import sys
from html import escape
from urllib.parse import urlsplit


def hub_prefix(port: int) -> str | None:
    """On JupyterHub, the path under which jupyter-server-proxy offers a port."""
    own = os.environ.get("JUPYTERHUB_SERVICE_PREFIX")
    return f"{own.rstrip('/')}/proxy/{port}/" if own else None


def show_frame(url: str, height: int) -> None:
    from IPython.display import display

    parts = urlsplit(url)
    path = f"{parts.path}?{parts.query}"
    if "google.colab" in sys.modules:
        from google.colab import output

        output.serve_kernel_port_as_iframe(parts.port, path=path, height=str(height))
        return
    if hub_prefix(parts.port or 0):
        address, advice = path, "the hub needs the package jupyter-server-proxy"
    else:
        address = url
        advice = f"this notebook runs on another machine: forward its port {parts.port}, as with ssh -L"
    remedy = (
        f"If no app appears, {advice}. Or save the network with torusflow.write, and open that file in "
        "torusflow on your own computer."
    )
    frame = (
        f'<iframe src="{escape(address)}" title="torusflow" style="width: 100%; height: {height}px; '
        'border: 0" '
        'allow="clipboard-write; fullscreen"></iframe>'
        f'<p><a href="{escape(address)}" target="_blank" rel="noopener">Open it in a tab of its own</a>. '
        f"<small>{remedy}</small></p>"
    )
    display({"text/html": frame, "text/plain": f"torusflow is at {address}"}, raw=True)
