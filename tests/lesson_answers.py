"""A right and a wrong answer to every built-in question, from closed forms and known values.

Text is typed, a whole number picks a choice, and a dict sets γ (degrees), the load or options of the figure.
"""

import math

WOUND_GRID = [0] * 10 + [-1]

ANSWERS = {
    "phases-and-flows": [({"load": 0.71}, {"load": 0.68}), ("23.6", "26.6"), ("0.75", "0.5")],
    "trees": [("0.7", "0.6"), ({"load": 1.15}, {"load": 1.1}), ({"winding": [1]}, {"winding": [0]})],
    "winding-numbers": [
        ({"cells.phases": [0, 0.6, 1.2, 1.8, 3.3]}, {"cells.phases": [0, 0.6, 1.2, 1.8, 3.1]}),
        ("−1", "1"),
        ({"gamma": 90}, {"gamma": 89}),
    ],
    "cells": [("3", "5"), ("75", "50"), (2, 3)],
    "one-solution-a-cell": [({"winding": [0, -1]}, {"winding": [0, 1]}), ("0", "1"), ("72", "71")],
    "loop-flows": [("0.87", "1"), ("0.41", "0.5"), ("12", "18")],
    "finding-them-all": [
        ("81", "12"),
        ("3", "2"),
        (3, 2),
        (
            {"solver.start": [0, math.pi / 3, 0.3, 0.3, 0]},
            {"solver.start": [0, math.pi / 3, math.pi / 2, 2 * math.pi / 3, 0]},
        ),
    ],
    "capacity": [("2", "1.5"), ("+1", "0"), ({"load": 1.7}, {"load": 1.45})],
    "rts24": [
        ("12.5", "15.8"),
        ({"winding": WOUND_GRID}, {"winding": [0] * 11}),
        ("0.95", "0.9"),
        ({"winding": [1]}, {"winding": [0]}),
    ],
    "exponentially-many": [("81", "12"), ("1", "0"), (3, 1)],
    "springs-and-swarms": [
        ({"dynamics.start": "solution"}, {"dynamics.seed": 1}),
        ({"dynamics.seed": 1}, {"dynamics.seed": 0}),
        ("60", "30"),
    ],
    "a-shifter-on-a-ring": [("120", "60"), ({"winding": [1]}, {"winding": [-1]}), ("270", "180")],
    "what-losses-do": [("1.1", "0.092"), ("70", "86"), ({"load": 2}, {"load": 1})],
    "passes-and-noise": [
        ("0.045", "3.5"),
        ({"winding": [1]}, {"winding": [0]}),
        ({"load": 1.6}, {"load": 1.3}),
        ("915", "75"),
    ],
    "stable-beyond-90": [("3", "1"), ("102.9", "90"), ("22", "79")],
    "vortices-in-a-field": [
        ({"flux": 0.6}, {"flux": 0.4}),
        ({"winding": [1, 0, 0, 1]}, {"winding": [1, 0, 0, 0]}),
        ("58", "45"),
    ],
}
