"""What surrounds every page: the header, and the channels that its buttons use."""

import dash
from dash import dcc, html

from torusflow.handlers import examples, files, sharing
from torusflow.web import standalone
from torusflow.web.channels import connect
from torusflow.web.components import widget

connect("gallery", examples.listing)
connect("example", examples.example)
connect("open-file", files.open_file, apart=True)
connect("save-file", files.save_file, apart=True)
connect("check-network", sharing.check_network)
connect("ready-talk", sharing.ready_talk)
connect("qr-code", sharing.qr_code)
connect("export-page", standalone.export_page, apart=True)


def layout() -> html.Div:
    links = [dcc.Link(page["name"], href=page["relative_path"]) for page in dash.page_registry.values()]
    brand = [html.Img(src=dash.get_asset_url("icon.svg"), alt=""), html.Span("torusflow")]
    tools = [
        widget("gallery-button"),
        widget("file-buttons"),
        widget("share-button"),
        widget("present-button"),
        widget("history-buttons"),
        widget("theme-button"),
        widget("help-link"),
    ]
    header = html.Header(
        [
            widget("skip-button"),
            html.Div(brand, className="brand"),
            html.Nav(widget("navigation", *links)),
            html.Div(tools, className="header-tools"),
        ],
        className="header",
    )
    main = html.Main(dash.page_container, tabIndex=-1)
    # The last element tells the scripts that Dash is ready to route.
    return html.Div([header, widget("doubts", abovePage=True), main, widget("shell-ready")], className="app")
