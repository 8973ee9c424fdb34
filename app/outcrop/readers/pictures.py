"""A picture as a table with a row for each pixel, and a folder with a row for each picture."""

import io
import math
import struct
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.isolation import run_isolated
from outcrop.readers.options import Note, Reading
from outcrop.readers.source import PICTURE_ENDINGS, contents_of
from outcrop.readers.worker import allow_cells
from outcrop.runtime.progress import Progress
from outcrop.table import Column, NumberColumn, Table, TextColumn
from outcrop.table.arrays import Floats
from outcrop.table.building import natural_order
from outcrop.table.pixels import ChannelColumn, Format, PixelColumn

_KINDS = ["PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "PPM"]  # some others start programs
_DEEP_MODES = ("I", "F")
_MOST_PIXELS_IN_A_ROW = 256 * 256
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, TypeError, struct.error)


def decode(contents: bytes, progress: Progress) -> Image.Image:
    """Upright and opaque: grey of 8 bits or deeper, or red, green and blue."""
    return run_isolated(partial(_decode, contents), "a picture", len(contents), progress)


def _decode(contents: bytes, progress: Progress) -> Image.Image:
    try:
        image: Image.Image = Image.open(io.BytesIO(contents), formats=_KINDS)
        if image.width * image.height > limits.MOST_PIXELS:
            raise Image.DecompressionBombError
        allow_cells(image.width * image.height, progress)
        image = ImageOps.exif_transpose(image) or image
        if image.mode.startswith(_DEEP_MODES):
            return Image.fromarray(np.asarray(image, dtype=np.float32))
        if image.has_transparency_data:
            white = Image.new("RGBA", image.size, "white")
            image = Image.alpha_composite(white, image.convert("RGBA"))
        image = image if image.mode == "L" else image.convert("RGB")
        first, *others = (band.tobytes() for band in image.split())
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        most = limits.MOST_PIXELS // 10**6
        raise OutcropError(f"It has over {most} million pixels. Shrink it first.") from error
    except _DAMAGE as error:
        raise OutcropError("It is damaged, or is not a picture.") from error
    image.info.clear()  # metadata need not be picklable
    return image.getchannel(0) if all(band == first for band in others) else image


def read_picture(contents: bytes, progress: Progress) -> Reading:
    image = decode(contents, progress)
    pixels = np.atleast_3d(np.asarray(image))
    height, width, n_channels = pixels.shape
    form = _format(pixels, (height, width, n_channels), image.mode in _DEEP_MODES)
    columns: list[Column] = [
        NumberColumn("x", np.tile(np.arange(1.0, width + 1), height), identifies=False),
        NumberColumn("y", np.repeat(np.arange(1.0, height + 1), width), identifies=False),
    ]
    for place, name in enumerate(["red", "green", "blue"] if n_channels == 3 else ["grey"]):
        values = pixels[..., place].astype(np.float64).ravel()
        columns.append(ChannelColumn(name, values, identifies=False, format=form))
    tone = "grey" if n_channels == 1 else "colour"
    return Reading(
        Table(columns), [f"a {tone} picture of {_size(image.size)} pixels", "a row each"], []
    )


def read_folder(folder: Path, progress: Progress) -> Reading:
    paths, others = _listing(folder)
    sizes, pictures, is_deep = [], [], False
    for number, path in enumerate(paths):
        progress.report(number / len(paths), "Reading the pictures")
        try:
            image = decode(contents_of(path), progress.unwatched())
        except OutcropError as error:
            raise OutcropError(
                f"{phrases.quoted(path.name, 80)} cannot be used. {error}"
            ) from error
        sizes.append(image.size)
        shrinkage = math.ceil(math.sqrt(image.width * image.height / _MOST_PIXELS_IN_A_ROW))
        pictures.append(np.atleast_3d(np.asarray(image.reduce(shrinkage))))
        limits.check_shape(len(paths), pictures[-1].size)
        is_deep |= image.mode in _DEEP_MODES
    _require_one_size(paths, sizes)

    stack = np.stack(np.broadcast_arrays(*pictures), axis=-1, dtype=np.float64)
    height, width, n_channels, _ = stack.shape
    names = np.array([path.name for path in paths], dtype=object)
    columns = [TextColumn("picture", names, identifies=True), *_pixel_columns(stack, is_deep)]
    notes = []
    if (width, height) != sizes[0]:
        notes.append(
            f"The pictures were shrunk from {_size(sizes[0])} to {width} × {height} pixels."
        )
    if others:
        count = phrases.counted(len(others), "other item")
        notes.append(f"Left out {count} in the folder: {phrases.named(others)}.")
    tone = "grey" if n_channels == 1 else "colour"
    account = [f"{phrases.counted(len(paths), f'{tone} picture')} of {width} × {height} pixels"]
    return Reading(Table(columns), [*account, "a row each"], list(map(Note, notes)))


def _listing(folder: Path) -> tuple[list[Path], list[str]]:
    try:
        items = [item for item in folder.iterdir() if not item.name.startswith(".")]
        items.sort(key=lambda item: natural_order(item.name))
        paths = dict.fromkeys(
            i for i in items if i.suffix.lower() in PICTURE_ENDINGS and i.is_file()
        )
    except OSError as error:
        raise OutcropError(f"{error.strerror}.") from error
    if not paths:
        raise OutcropError("It is a folder with no pictures. Choose a file in it.")
    return list(paths), [item.name for item in items if item not in paths]


def _require_one_size(paths: list[Path], sizes: list[tuple[int, int]]) -> None:
    [(usual, count)] = Counter(sizes).most_common(1)
    odd = [
        f"{phrases.quoted(path.name)} is {_size(size)}"
        for path, size in zip(paths, sizes, strict=True)
        if size != usual
    ]
    if odd:
        raise OutcropError(
            f"The pictures must all be the same size. {count:,} of them "
            f"{'is' if count == 1 else 'are'} {_size(usual)} pixels, but {phrases.listed(odd, 4)}. "
            "Resize those, or move them out of the folder."
        )


def _pixel_columns(stack: Floats, is_deep: bool) -> list[Column]:
    """`stack` is (height, width, channels, pictures)."""
    height, width, n_channels, n_pictures = stack.shape
    form = _format(stack, (height, width, n_channels), is_deep)
    channels = [" red", " green", " blue"] if n_channels == 3 else [""]
    places = product(range(1, height + 1), range(1, width + 1), channels)
    return [
        PixelColumn(f"x{x} y{y}{channel}", values, identifies=False, format=form, place=place)
        for place, ((y, x, channel), values) in enumerate(
            zip(places, stack.reshape(-1, n_pictures), strict=True)
        )
    ]


def _format(values: Floats, shape: tuple[int, int, int], is_deep: bool) -> Format:
    known = values[np.isfinite(values)] if is_deep else np.array([0, 255])
    black, white = float(known.min(initial=0)), float(known.max(initial=0))
    return Format(shape, black, white if white > black else black + 1)


def _size(size: tuple[int, int]) -> str:
    return "{:,} × {:,}".format(*size)
