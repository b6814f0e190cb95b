"""Chapter 9: the counterexample on each side of its border."""

from plad_teach import widgets

FIGURES = {"figure1": widgets.counterexample}


def last(scene, line):
    return scene.data[line][1][-1]


def arrives(scene):
    return abs(last(scene, "x") - 1) < 1e-6 and abs(last(scene, "predicted") - 1) < 1e-6


def stops_short_as_predicted(scene):
    return last(scene, "x") < 0.9 and abs(last(scene, "x") - last(scene, "predicted")) < 0.01


PROMISES = {
    ("figure1", "b=60 panel=1"): stops_short_as_predicted,
    ("figure1", "b=50 panel=1"): arrives,
    ("figure1", "b=60 r=0.9995 panel=1"): arrives,
    ("figure1", "b=100 r=0.9995 panel=1"): stops_short_as_predicted,
    ("figure1", "panel=2"): lambda scene: (
        last(scene, "optimality") < 1e-3 and last(scene, "feasibility") > 25
    ),
}
