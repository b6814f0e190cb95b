"""The smallest figure that cannot be recorded."""

from plad_teach.widgets import Control, Explorer, Line, Panel, Scene


def ramp():
    def compute(slope):
        return Scene({"y": ([0, 1, 2], [0, slope, 2 * slope])}, f"slope {slope:g}")

    panels = [Panel("k", "y", (0, 2), (0, 2), [Line("y")])]
    return Explorer("A ramp that rises", [Control("slope", "slope", 1, 0, 4, 1, (2,))], panels, compute, 2)
