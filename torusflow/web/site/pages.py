"""The app's pages as files: what Dash would serve, asked of the app itself and kept."""

import json
import re
from typing import Any

import dash

from torusflow.web.server.dash_adapter import CALLBACKS
from torusflow.web.server.guards import POLICY
from torusflow.web.site.contents import Contents

# The app is built under this prefix. The page puts its real base path in its place.
STAND_IN = "/torusflow-site-root/"
_SCRIPT = re.compile(rf'src="{STAND_IN}(_dash-component-suites/[^"]+)"')
# Finds the base path, and shows the address as the app would write it.
_ROOT = """<script>
document.documentElement.dataset.root = new URL("{up}", location.href).pathname;
history.replaceState(null, "", location.href.replace(/^([^?#]*\\/)index\\.html/, "$1"));
</script>"""


def routes() -> list[str]:
    return [page["path"] for page in dash.page_registry.values()]


def renderer_replies(app: dash.Dash) -> dict[str, Any]:
    """The replies that Dash's renderer needs: the frame, the callbacks and each route's layout."""
    client = app.server.test_client()
    callbacks = client.get("/_dash-dependencies").json or []
    router = next(c for c in callbacks if not c["clientside_function"])
    names = (name.rpartition(".") for name in router["output"].strip(".").split("..."))
    outputs = [{"id": name, "property": part} for name, _, part in names]

    def layout(route: str) -> Any:
        values = {"pathname": STAND_IN + route[1:], "search": ""}
        inputs = [part | {"value": values[part["property"]]} for part in router["inputs"]]
        body = {"output": router["output"], "outputs": outputs, "inputs": inputs, "changedPropIds": []}
        return client.post(CALLBACKS, json=body).json

    replies = {"frame": client.get("/_dash-layout").json, "callbacks": callbacks}
    return replies | {"pages": {route: layout(route) for route in routes()}}


def add_pages(site: Contents, app: dash.Dash, scripts: list[str], stylesheet: str) -> None:
    """An index.html for each route. `scripts` and `stylesheet` take the place of the server's bundles."""
    client = app.server.test_client()

    def library(found: re.Match[str]) -> str:
        name = re.sub(r"[.@].*", "", found[1].rpartition("/")[2])
        return f'src="{STAND_IN}{site.add_lasting(f"{name}.js", client.get(f"/{found[1]}").data)}"'

    html = _SCRIPT.sub(library, client.get("/").text)
    tags = "\n".join(f'<script src="{STAND_IN}{path}"></script>' for path in scripts)
    html = re.sub(rf'<script src="{STAND_IN}bundle/app\.js[^>]*></script>', tags, html)
    html = re.sub(r"bundle/app\.css\?v=\w+", stylesheet, html)
    html = re.sub(r'(?<=id="_dash-config" type="application/json">).*?(?=</script>)', _config, html)
    # A plain host sends no headers, so the policy that keeps the page to its own site is in the page.
    policy = f'<meta http-equiv="Content-Security-Policy" content="{"; ".join(POLICY)}">'
    # After a policy, Chromium no longer looks ahead for scripts, and would fetch them one at a time.
    ahead = "".join(
        f'<link rel="preload" as="script" href="{path}">\n'
        for path in re.findall('<script src="([^"]+)"', html)
    )
    for route in routes():
        up = "./" if route == "/" else "../"
        page = html.replace("<title>", f"{ahead}{policy}\n{_ROOT.format(up=up)}\n<title>", 1)
        site[f"{route}/index.html".lstrip("/")] = page.replace(f'"{STAND_IN}', f'"{up}').encode()


def _config(found: re.Match[str]) -> str:
    """Without what tells of the machine that built the site, or differs from build to build."""
    config = json.loads(found[0]) | {"python_version": "", "dash_version_url": "", "end_id": ""}
    return json.dumps(config | {"requests_pathname_prefix": "/"}).replace("<", "\\u003c")
