"""A picture on light and on dark paper. The build and the page both use it."""

from io import BytesIO

import numpy as np
from PIL import Image

PAPER = {"light": (255, 255, 255), "dark": (24, 26, 30)}
DARK_INK = 228
PIXELS_PER_INCH = 110


def themed(picture: Image.Image, theme: str) -> bytes:
    """A small PNG on the theme's paper. In the dark, black and white change places and hues stay."""
    pixels, paper = np.asarray(picture.convert("RGBA"), dtype=np.float32), np.array(PAPER[theme])
    colour, cover = pixels[..., :3], pixels[..., 3:] / 255
    if theme == "dark":
        neutral = np.clip(1 - np.ptp(colour, axis=2, keepdims=True) / 48, 0, 1)
        colour = colour + neutral * (DARK_INK + (paper - DARK_INK) * colour / 255 - colour)
    flat = Image.fromarray(np.round(paper + cover * (colour - paper)).astype(np.uint8))
    small = flat.quantize(128, Image.Quantize.FASTOCTREE)
    palette = np.reshape(small.getpalette() or [], (-1, 3))
    palette[np.abs(palette - paper).max(axis=1) <= 3] = paper
    small.putpalette(palette.ravel().tolist())
    small.save(data := BytesIO(), "png", compress_level=9)
    return data.getvalue()


def shown_size(picture: Image.Image) -> list[int]:
    """Its width and height on the page."""
    return [round(side * PIXELS_PER_INCH / picture.info["dpi"][0]) for side in picture.size]
