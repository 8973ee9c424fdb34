"""Reads a picture with a row for each pixel, and a folder with a row for each picture."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from PIL import Image

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.parts import as_part, numbered
from outcrop.readers.picture_decoding import DecodedPicture, Pixels, decode
from outcrop.readers.source import contents_of
from outcrop.runtime.endings import PICTURE_ENDINGS
from outcrop.runtime.files import readable
from outcrop.runtime.progress import Progress
from outcrop.table import Column, NumberColumn, Table, TextColumn
from outcrop.table.arrays import Floats
from outcrop.table.building import natural_order
from outcrop.table.metadata import ColumnMeta
from outcrop.table.pixels import ChannelColumn, PixelColumn, SampleFormat

_MOST_PIXELS_IN_A_ROW = 256 * 256
_DATA = ColumnMeta(role="data")


def read_picture(contents: bytes, options: Options, progress: Progress) -> Reading:
    """Read the chosen page, or the first, with each pixel's place and channels as columns."""
    picture = decode(contents, progress, options.sheet)
    pixels = picture.pixels
    height, width, n_channels = pixels.shape
    form = _sample_format(pixels, (height, width, n_channels), picture.is_deep)
    columns: list[Column] = [
        NumberColumn("x", np.tile(np.arange(1.0, width + 1), height), meta=_DATA),
        NumberColumn("y", np.repeat(np.arange(1.0, height + 1), width), meta=_DATA),
    ]
    for place, name in enumerate(["red", "green", "blue"] if n_channels == 3 else ["grey"]):
        values = pixels[..., place].astype(np.float64).ravel()
        columns.append(ChannelColumn(name, values, meta=_DATA, format=form))
    tone = "grey" if n_channels == 1 else "colour"
    account = [f"a {tone} picture of {_format_size(picture.size)} pixels", "a row each"]
    notes = _notes_on_losses({"the picture": picture})
    reading = Reading(Table(columns), account, notes)
    return as_part(reading, numbered(picture.n_pages), options, "page")


def read_folder(folder: Path, progress: Progress) -> Reading:
    """Read pictures of one size, with a column for each channel of each pixel."""
    paths, others = _listing(folder)
    names = [readable(path.name) for path in paths]
    sizes = []
    pictures: list[DecodedPicture] = []
    for name, path in zip(names, paths, strict=True):
        progress.report(len(pictures) / len(paths), "Reading the pictures")
        try:
            picture = decode(contents_of(path), progress.unwatched())
        except OutcropError as error:
            raise OutcropError(f"{phrases.quoted(name, 80)} cannot be used. {error}") from error
        sizes.append(picture.size)
        pictures.append(replace(picture, pixels=_shrunk(picture)))
        limits.check_shape(len(paths), pictures[-1].pixels.size)
    _require_one_size(names, sizes)

    layers = np.broadcast_arrays(*(picture.pixels for picture in pictures))
    stack = np.stack(layers, axis=-1, dtype=np.float64)
    height, width, n_channels, _ = stack.shape
    columns = [
        TextColumn("picture", np.array(names, dtype=object), meta=ColumnMeta(role="identifier")),
        *_pixel_columns(stack, is_deep=any(picture.is_deep for picture in pictures)),
    ]
    notes = []
    if (width, height) != sizes[0]:
        size = _format_size(sizes[0])
        notes.append(Note(f"The pictures were shrunk from {size} to {width} × {height} pixels."))
    if others:
        count = phrases.counted(len(others), "other item")
        notes.append(Note(f"Left out {count} in the folder: {phrases.named(others)}."))
    by_title = {phrases.quoted(name): own for name, own in zip(names, pictures, strict=True)}
    notes += [*_notes_on_differences(by_title), *_notes_on_losses(by_title)]
    tone = "grey" if n_channels == 1 else "colour"
    account = [f"{phrases.counted(len(paths), f'{tone} picture')} of {width} × {height} pixels"]
    return Reading(Table(columns), [*account, "a row each"], notes)


def _notes_on_losses(pictures: dict[str, DecodedPicture]) -> list[Note]:
    """Return notes on what decoding lost. `pictures` has each under its title in a note."""
    notes = []
    if titles := [title for title, picture in pictures.items() if picture.is_cut_to_8_bits]:
        text = f"The 16-bit values of {phrases.listed(titles, 4)} were cut to 8 bits."
        notes.append(Note(f"{text} To keep them, save the page as a file of its own."))
    if titles := [title for title, picture in pictures.items() if picture.had_transparency]:
        notes.append(Note(f"What is transparent in {phrases.listed(titles, 4)} was laid on white."))
    if titles := [title for title, picture in pictures.items() if picture.has_damaged_pages]:
        notes.append(Note(f"Only the first page of {phrases.listed(titles, 4)} can be read."))
    return notes


def _notes_on_differences(pictures: dict[str, DecodedPicture]) -> list[Note]:
    """Point out the pictures of a folder that have more pages, or fewer bits than the others."""
    notes = []
    paged = [f"{title} ({p.n_pages:,} pages)" for title, p in pictures.items() if p.n_pages > 1]
    if paged:
        notes.append(Note(f"Only the first page was read of {phrases.listed(paged, 4)}."))
    shallow = [title for title, picture in pictures.items() if not picture.is_deep]
    if 0 < len(shallow) < len(pictures):
        text = f"The values of {phrases.listed(shallow, 4)} have 8 bits, and the others have more."
        notes.append(Note(f"{text} They were not put on one scale."))
    return notes


def _shrunk(picture: DecodedPicture) -> Pixels:
    """Average blocks of pixels, until there are few enough for a row."""
    factor = math.ceil(math.sqrt(math.prod(picture.size) / _MOST_PIXELS_IN_A_ROW))
    if factor == 1:
        return picture.pixels
    pixels = picture.pixels.astype(np.float32) if picture.is_deep else picture.pixels
    channels = np.moveaxis(pixels, -1, 0)
    return np.dstack([np.asarray(Image.fromarray(own).reduce(factor)) for own in channels])


def _listing(folder: Path) -> tuple[list[Path], list[str]]:
    try:
        items = [item for item in folder.iterdir() if not item.name.startswith(".")]
        items.sort(key=lambda item: natural_order(readable(item.name)))
        paths = dict.fromkeys(
            i for i in items if i.suffix.lower() in PICTURE_ENDINGS and i.is_file()
        )
    except OSError as error:
        raise OutcropError(f"{error.strerror}.") from error
    if not paths:
        raise OutcropError("It is a folder with no pictures. Choose a file in it.")
    return list(paths), [readable(item.name) for item in items if item not in paths]


def _require_one_size(names: list[str], sizes: list[tuple[int, int]]) -> None:
    [(usual, count)] = Counter(sizes).most_common(1)
    odd = [
        f"{phrases.quoted(name)} is {_format_size(size)}"
        for name, size in zip(names, sizes, strict=True)
        if size != usual
    ]
    if odd:
        raise OutcropError(
            f"The pictures must all be the same size. {count:,} of them "
            f"{'is' if count == 1 else 'are'} {_format_size(usual)} pixels, "
            f"but {phrases.listed(odd, 4)}. "
            "Resize those, or move them out of the folder."
        )


def _pixel_columns(stack: Floats, is_deep: bool) -> list[Column]:
    """Make a column of each channel of each pixel, from (height, width, channels, pictures)."""
    height, width, n_channels, n_pictures = stack.shape
    form = _sample_format(stack, (height, width, n_channels), is_deep)
    channels = [" red", " green", " blue"] if n_channels == 3 else [""]
    places = product(range(1, height + 1), range(1, width + 1), channels)
    return [
        PixelColumn(f"x{x} y{y}{channel}", values, meta=_DATA, format=form, place=place)
        for place, ((y, x, channel), values) in enumerate(
            zip(places, stack.reshape(-1, n_pictures), strict=True)
        )
    ]


def _sample_format(values: Floats, shape: tuple[int, int, int], is_deep: bool) -> SampleFormat:
    known = values[np.isfinite(values)] if is_deep else np.array([0, 255])
    black = float(known.min(initial=0))
    white = float(known.max(initial=0))
    return SampleFormat(shape, black, white if white > black else black + 1)


def _format_size(size: tuple[int, int]) -> str:
    return "{:,} × {:,}".format(*size)
