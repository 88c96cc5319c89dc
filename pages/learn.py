"""Lessons and challenges."""

import dash
from dash import html

from torusflow.handlers.learn import handlers, homework, writing
from torusflow.web.channels import connect
from torusflow.web.components import canvas, page, panel, widget

dash.register_page(__name__, path="/learn", name="Learn", title="Learn · torusflow", order=5)

connect("lessons", handlers.index)
connect("lesson", handlers.lesson)
connect("lesson-check", handlers.check)
connect("lesson-check-slow", handlers.check, apart=True)
connect("lesson-worked", handlers.worked, apart=True)
connect("lesson-draft", handlers.lesson, apart=True)
connect("lesson-parts", writing.parts)
connect("lesson-add-step", writing.add_step, apart=True)
connect("lesson-review", writing.review, apart=True)
connect("hand-in-marks", homework.marks, apart=True)

# A challenge is drawn with the studio's own editor, on the student's own network.
drawing = html.Div(
    [
        panel(
            "drawing",
            widget("network-name"),
            "",
            html.Div([widget("editor", canvas()), widget("inspector")], className="stage"),
            widget("legend"),
            html.Div(
                [
                    widget("gamma-slider"),
                    widget("load-slider"),
                    widget("solution-count"),
                    widget("drawing-in-studio"),
                ],
                className="lesson-controls",
            ),
            tools=widget("editor-tools"),
        ),
        panel("solutions", widget("solution-count"), "", widget("search-status"), widget("solution-list")),
        panel("phases", "Phases", "", widget("phase-circle")),
    ],
    className="lesson-drawing",
    hidden=True,
)

layout = page("learn", widget("course", drawing))
