"""A Dash app of your own on torusflow. Run it with: python own_app.py"""

import math

from dash import Dash, Input, Output, dcc, html

from torusflow import figures, gallery, solve

network = gallery.load("two-rings")
app = Dash(__name__)
app.layout = html.Main(
    [
        html.H1(id="count"),
        dcc.Slider(30, 90, 5, value=85, id="gamma"),
        dcc.Graph(id="states"),
    ]
)


@app.callback(Output("count", "children"), Output("states", "figure"), Input("gamma", "value"))
def show(degrees: float) -> tuple[str, dict]:
    result = solve(network, math.radians(degrees), time_limit=5)
    # A search that was cut short must say so.
    promise = "" if result.complete else " so far"
    return f"Solutions within {degrees}°: {result.count}{promise}", figures.states_figure(result)


if __name__ == "__main__":
    app.run()
