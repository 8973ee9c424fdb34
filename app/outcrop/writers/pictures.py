"""A picture as a PNG file."""

from pathlib import Path

from PIL import Image

from outcrop.runtime.files import replacing
from outcrop.table.pixels import Picture


def write_picture(picture: Picture, path: Path) -> None:
    """Write a grey or colour picture as PNG."""
    with replacing(path) as stream:
        Image.fromarray(picture[..., 0] if picture.shape[2] == 1 else picture).save(stream, "PNG")
