"""An explorer as one picture, for print and for a reader without scripts."""

from base64 import b64encode
from html import escape
from io import BytesIO

from PIL import Image

from .canvas import Canvas
from .sketch import Sketch


def still_html(explorer: Sketch) -> str:
    """The figure at its starting values."""
    canvas, scene, file = Canvas(explorer), explorer.scene().at(explorer.first_shown()), BytesIO()
    canvas.set_scene(scene)
    Image.open(BytesIO(canvas.png(explorer.first_shown()))).save(file, "webp", quality=80)
    alt, picture = escape(f"{explorer.description} {scene.note}"), b64encode(file.getvalue()).decode()
    return f'<img class="plad-still" alt="{alt}" src="data:image/webp;base64,{picture}">'
