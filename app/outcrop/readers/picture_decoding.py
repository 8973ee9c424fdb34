"""Decodes the bytes of a picture to its stored pixel values.

Pillow holds colour in 8 bits and rescales deep PNM, so those two need steps of their own.
"""

import io
import math
import re
import struct
import sys
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps
from PIL.ExifTags import Base as Tag

from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.isolation import run_isolated
from outcrop.readers.options import Options
from outcrop.readers.parts import choose_part, numbered
from outcrop.readers.tiff_planes import grey_planes
from outcrop.readers.worker import allow_cells
from outcrop.runtime.progress import Progress

Pixels = NDArray[Any]
"""Its shape is (height, width, channels)."""

_KINDS = ["PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "PPM"]  # some others start programs
_DEEP_GREY_MODES = ("I", "F")
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, TypeError, LookupError, struct.error)
_TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SEPARATE_PLANES = 2
_UNSIGNED = 1
_ASSOCIATED_ALPHA = 1
_WHITE_16 = 2**16 - 1


@dataclass(frozen=True)
class DecodedPicture:
    """Holds the pixels of one page, and what decoding them lost."""

    pixels: Pixels
    """Upright and opaque, with one channel or three. Anything deeper than uint8 is as stored."""
    n_pages: int
    has_damaged_pages: bool
    is_cut_to_8_bits: bool
    had_transparency: bool

    @property
    def is_deep(self) -> bool:
        """Say whether a sample has more than 8 bits."""
        return bool(self.pixels.dtype != np.uint8)

    @property
    def size(self) -> tuple[int, int]:
        """Return the width and the height in pixels."""
        height, width, _ = self.pixels.shape
        return width, height


def decode(contents: bytes, progress: Progress, page: str | None = None) -> DecodedPicture:
    """Decode the first page, or the one that is named by its number."""
    return run_isolated(partial(_decode, contents, page), "a picture", len(contents), progress)


def _decode(contents: bytes, page: str | None, progress: Progress) -> DecodedPicture:
    try:
        n_pages = _count_pages(contents)
        index = choose_part(numbered(n_pages or 1), Options(sheet=page), "page")
        image = _open(contents, index)
        if image.width * image.height > limits.MOST_PIXELS:
            raise Image.DecompressionBombError
        if image.format == "TIFF" and _area_of_tiles(image) < image.width * image.height:
            raise EOFError("Pillow would fill the rest with black")
        allow_cells(image.width * image.height, progress)
        is_deep_colour = _is_deep_colour(image)
        # Later frames of a PNG are drawn over earlier ones, which Pillow does in 8 bits.
        is_cut = is_deep_colour and image.format == "PNG" and index > 0
        had_transparency = False
        if image.format == "PPM" and _pnm_maximum(image) > 255:
            pixels = _deep_pnm(image, contents)
        elif image.mode.startswith(_DEEP_GREY_MODES):
            pixels = _deep_grey(image)
        elif is_deep_colour and not is_cut:
            pixels, had_transparency = _deep_colour(contents, index)
        else:
            pixels, had_transparency = _shallow(image)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        most = limits.MOST_PIXELS // 10**6
        raise OutcropError(f"It has over {most} million pixels. Shrink it first.") from error
    except _DAMAGE as error:
        if contents.startswith(_TIFF_MAGIC):
            raise OutcropError(
                "It is damaged, or is a TIFF of a kind that Outcrop does not read, such as colour "
                "in 32 bits. Save it with 8 or 16 bits for each channel."
            ) from error
        raise OutcropError("It is damaged, or is not a picture.") from error
    return DecodedPicture(
        _as_grey_if_colourless(np.atleast_3d(pixels)),
        n_pages=n_pages or 1,
        has_damaged_pages=n_pages is None,
        is_cut_to_8_bits=is_cut,
        had_transparency=had_transparency,
    )


def _open(contents: bytes, index: int) -> Any:
    image = Image.open(io.BytesIO(contents), formats=_KINDS)
    if index:
        image.seek(index)
    return image


def _count_pages(contents: bytes) -> int | None:
    """Count the pages or frames. Return None if one after the first cannot be read."""
    image = _open(contents, 0)
    try:
        return int(getattr(image, "n_frames", 1))
    except _DAMAGE:
        return None


def _area_of_tiles(image: Any) -> int:
    extents = (tile[1] for tile in image.tile)
    return sum((right - left) * (bottom - top) for left, top, right, bottom in extents)


def _upright(image: Image.Image) -> Image.Image:
    ImageOps.exif_transpose(image, in_place=True)
    return image


def _as_grey_if_colourless(pixels: Pixels) -> Pixels:
    first, *others = np.moveaxis(pixels, -1, 0)
    # The first row settles it for most photographs.
    for rows in (slice(1), slice(None)):
        if not all(np.array_equal(first[rows], other[rows]) for other in others):
            return pixels
    return np.ascontiguousarray(pixels[..., :1])


def _shallow(image: Image.Image) -> tuple[Pixels, bool]:
    """Return 8 bits for each channel, on white, and whether any of the white shows."""
    image = _upright(image)
    is_transparent = False
    if image.has_transparency_data:
        image = image.convert("RGBA")
        is_transparent = bool(np.asarray(image.getchannel("A")).min() < 255)
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
    return np.asarray(image if image.mode in ("L", "RGB") else image.convert("RGB")), is_transparent


def _deep_grey(image: Any) -> Pixels:
    pixels = np.asarray(_upright(image))
    if image.format == "TIFF" and image.mode == "I":
        [sample_format, *_] = image.tag_v2.get(Tag.SampleFormat, [_UNSIGNED])
        if sample_format == _UNSIGNED:  # Pillow has only signed integers of 32 bits
            return pixels.view(np.uint32)
    return pixels


def _raw_mode(tile: Any) -> str:
    arguments = tile[3]
    return str(arguments if isinstance(arguments, str) else arguments[0])


def _is_deep_colour(image: Any) -> bool:
    if image.mode not in ("RGB", "RGBA", "CMYK"):
        return False
    if image.format == "TIFF":
        return bool(max(image.tag_v2.get(Tag.BitsPerSample, [8])) == 16)
    return image.format == "PNG" and any(";16" in _raw_mode(tile) for tile in image.tile)


def _deep_colour(contents: bytes, index: int) -> tuple[Pixels, bool]:
    """Return 16 bits for each channel, on white, and whether any of the white shows."""
    image = _open(contents, index)
    raw_mode = _raw_mode(image.tile[0])
    if image.format == "TIFF" and image.tag_v2.get(Tag.PlanarConfiguration) == _SEPARATE_PLANES:
        planes = islice(grey_planes(contents, image.tag_v2), len(image.getbands()))
        samples = np.dstack([_deep_grey(_open(plane, 0)) for plane in planes]).astype(np.uint16)
    elif raw_mode == "LA;16B":  # grey and alpha, which fit in four bytes
        samples = _load_as(image, "RGBA").view(">u2").astype(np.uint16)
    else:
        # Pillow keeps one byte of each sample. Told either byte order in turn, it gives them both.
        first = _load_as(image, "{};16B")
        second = _load_as(_open(contents, index), "{};16L")
        high, low = (first, second) if _is_big_endian(image, raw_mode) else (second, first)
        samples = high.astype(np.uint16) << 8 | low
    if image.mode == "CMYK":
        reflected = (_WHITE_16 - samples[..., :3]) * (1 - samples[..., 3:] / _WHITE_16)
        return reflected.round().astype(np.uint16), False
    if image.mode != "RGBA":
        return samples, False
    colour = samples[..., :-1]
    if (samples[..., -1] == _WHITE_16).all():
        return colour, False
    opacity = samples[..., -1:] / _WHITE_16
    extra_samples = image.tag_v2.get(Tag.ExtraSamples, ()) if image.format == "TIFF" else ()
    is_premultiplied = _ASSOCIATED_ALPHA in extra_samples
    premultiplied = colour if is_premultiplied else colour * opacity
    on_white = np.minimum(premultiplied + (1 - opacity) * _WHITE_16, _WHITE_16)
    return on_white.round().astype(np.uint16), True


def _is_big_endian(image: Any, raw_mode: str) -> bool:
    if raw_mode.endswith("N"):
        return sys.byteorder == "big"
    return bool(image.format == "PNG" or image.tag_v2.prefix == b"MM")


def _load_as(image: Any, template: str) -> Pixels:
    """Load an image in another raw mode. `{}` in the template stands for the bands of its own."""
    tiles = []
    for tile in image.tile:
        bands, _, _ = _raw_mode(tile).upper().partition(";")
        raw_mode = template.format(bands)
        arguments = raw_mode if isinstance(tile[3], str) else (raw_mode, *tile[3][1:])
        fields = (*tile[:3], arguments)
        tiles.append(tile._make(fields) if hasattr(tile, "_make") else fields)  # named in Pillow 11
    image.tile = tiles
    return np.asarray(_upright(image))


def _pnm_maximum(image: Any) -> int:
    """Return the value of white, if Pillow would rescale by it; otherwise 0."""
    decoder, _, _, arguments = image.tile[0]
    return int(arguments[-1]) if decoder.startswith("ppm") and image.mode != "1" else 0


def _deep_pnm(image: Any, contents: bytes) -> Pixels:
    decoder, _, offset, _ = image.tile[0]
    shape = (image.height, image.width, len(image.getbands()))
    if shape[-1] not in (1, 3):
        raise ValueError("neither grey nor red, green and blue")
    if decoder == "ppm_plain":
        words = re.sub(rb"#[^\r\n]*", b"", contents[offset:]).split()[: math.prod(shape)]
        samples = np.array([int(word[:9]) for word in words], dtype=np.int32)
    else:
        samples = np.frombuffer(contents, ">u2", math.prod(shape), offset).astype(np.uint16)
    return samples.reshape(shape)
