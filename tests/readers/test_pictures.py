import io
import os
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import outcrop
from outcrop import OutcropError
from outcrop.cli import main
from outcrop.readers.picture_decoding import decode
from outcrop.runtime.progress import Progress
from tests.readers import specimens

PIXELS = np.arange(6, dtype=np.uint8).reshape(2, 3) * 40
DEEP = np.arange(18, dtype=np.uint16).reshape(2, 3, 3) * 3_701 + 5


def save(folder, **pictures):
    for name, pixels in pictures.items():
        Image.fromarray(pixels).save(folder / f"{name}.png")
    return folder


def test_a_folder_has_a_row_for_each_picture_in_natural_order(tmp_path):
    (tmp_path / "notes.txt").write_text("about these")
    table = outcrop.read(save(tmp_path, a10=PIXELS, a2=PIXELS + 1))
    assert table["picture"].to_list() == ["a2.png", "a10.png"]
    assert table["x3 y1"].to_list() == [81, 80]
    assert "notes.txt" in table.notices[0]


def test_grey_pictures_among_coloured_ones_get_three_equal_channels(tmp_path):
    table = outcrop.read(save(tmp_path, a=PIXELS, b=np.dstack([PIXELS, PIXELS + 1, PIXELS + 2])))
    assert table["x2 y2 blue"].to_list() == [160, 162]


def test_sixteen_bits_are_kept(tmp_path):
    table = outcrop.read(save(tmp_path, a=PIXELS.astype(np.uint16) * 300))
    assert table["x3 y2"].to_list() == [60_000]


def test_large_pictures_are_shrunk_with_a_notice(tmp_path):
    table = outcrop.read(save(tmp_path, a=np.zeros((260, 260), np.uint8)))
    assert table.notices == ["The pictures were shrunk from 260 × 260 to 130 × 130 pixels."]


def test_refusals_name_the_picture(tmp_path):
    with pytest.raises(OutcropError, match="no pictures"):
        outcrop.read(tmp_path)
    with pytest.raises(OutcropError, match=r"are 3 × 2 pixels, but “c\.png” is 2 × 3"):
        outcrop.read(save(tmp_path, a=PIXELS, b=PIXELS, c=PIXELS.T))
    (tmp_path / "c.png").write_text("not a picture")
    with pytest.raises(OutcropError, match=r"“c\.png” cannot be used. It is damaged"):
        outcrop.read(tmp_path)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(
    st.sampled_from(["PNG", "JPEG", "BMP", "GIF", "TIFF"]),
    st.floats(0, 0.99),
    st.binary(max_size=3),
)
def test_a_damaged_picture_is_read_or_refused(kind, place, damage):
    Image.fromarray(PIXELS).save(stream := io.BytesIO(), kind)
    whole = stream.getvalue()
    start = int(place * len(whole))
    try:
        picture = decode(
            whole[:start] + (damage and damage + whole[start + len(damage) :]), Progress()
        )
    except OutcropError:
        return
    assert picture.pixels.shape[2] in (1, 3)


def colours_of(table):
    return np.c_[table["red"].values, table["green"].values, table["blue"].values].tolist()


def plain_pnm(samples):
    return b"P3 3 2 65535\n# a remark\n" + " ".join(map(str, samples.ravel())).encode()


DEEP_FILES = {
    "rgb.png": specimens.png16,
    "rgba.png": lambda samples: specimens.png16(np.dstack([samples, np.full((2, 3), 65_535)])),
    "big-endian.tif": lambda samples: specimens.tiff(samples, ">"),
    "deflated.tif": lambda samples: specimens.tiff(samples, ">", is_compressed=True),
    "planes.tif": lambda samples: specimens.tiff(samples, has_planes=True),
    "upside-down.tif": lambda samples: specimens.tiff(samples[::-1, ::-1], orientation=3),
    "binary.ppm": lambda samples: b"P6 3 2 65535\n" + samples.astype(">u2").tobytes(),
    "plain.pnm": plain_pnm,
}


@pytest.mark.parametrize("name", DEEP_FILES)
def test_sixteen_bits_of_colour_are_kept(write, name):
    table = outcrop.read(write(DEEP_FILES[name](DEEP), name))
    assert (colours_of(table), table.notices) == (DEEP.reshape(-1, 3).tolist(), [])


@pytest.mark.parametrize(
    ("name", "contents", "values"),
    [
        ("t.pgm", b"P5 2 1 4095\n\x00\x64\x0f\xff", [100, 4095]),
        ("t.png", specimens.png16(np.array([[[300, 65_535], [301, 65_535]]])), [300, 301]),
        ("t.tif", specimens.tiff(np.array([[[2**31 + 1], [3]]], np.uint32)), [2**31 + 1, 3]),
    ],
    ids=["12 bits", "with alpha", "32 bits"],
)
def test_deep_grey_is_as_stored(write, name, contents, values):
    assert outcrop.read(write(contents, name))["grey"].to_list() == values


@pytest.mark.parametrize("order", "<>")
def test_compressed_planes_keep_sixteen_bits(write, order):
    contents = specimens.tiff(DEEP, order, is_compressed=True, has_planes=True)
    table = outcrop.read(write(contents, "t.tif"))
    assert (colours_of(table), table.notices) == (DEEP.reshape(-1, 3).tolist(), [])


@pytest.mark.parametrize("has_planes", [False, True])
@pytest.mark.parametrize("is_compressed", [False, True])
def test_cmyk_becomes_colour_in_sixteen_bits(write, has_planes, is_compressed):
    inks = np.array([[[1, 300, 65_535, 0], [0, 535, 65_530, 13_107]]], np.uint16)
    contents = specimens.tiff(inks, is_compressed=is_compressed, has_planes=has_planes)
    table = outcrop.read(write(contents, "t.tif"))
    # The second pixel has a fifth of full black, which leaves four fifths of each colour.
    assert colours_of(table) == [[65_534, 65_235, 0], [52_428, 52_000, 4]]


def test_transparency_is_laid_on_white_with_a_notice(write, tmp_path):
    deep = write(specimens.png16(np.array([[[0, 0], [0, 52_428], [7, 65_535]]])), "deep.png")
    save(tmp_path, shallow=np.array([[[0, 0], [0, 204], [7, 255]]], np.uint8))
    for path, values in [(deep, [65_535, 13_107, 7]), (tmp_path / "shallow.png", [255, 51, 7])]:
        table = outcrop.read(path)
        assert table["grey"].to_list() == values
        assert table.notices == ["What is transparent in the picture was laid on white."]


def save_pages(path, n_pages):
    first, *others = (Image.fromarray(PIXELS + page) for page in range(n_pages))
    first.save(path, save_all=True, append_images=others, lossless=True)
    return path


@pytest.mark.parametrize("ending", ["tif", "gif", "png", "webp"])
def test_any_page_or_frame_can_be_chosen(tmp_path, ending):
    path = save_pages(tmp_path / f"t.{ending}", 4)
    assert outcrop.read(path).notices == ["The file holds 4 pages, and this is the first."]
    assert outcrop.read(path, sheet="3")["grey"].to_list() == (PIXELS + 2).ravel().tolist()
    with pytest.raises(OutcropError, match="no page named “5”"):
        outcrop.read(path, sheet="5")


def test_a_damaged_later_page_leaves_the_first(write):
    data = specimens.tiff(DEEP)[:-4] + (10**6).to_bytes(4, "little")
    table = outcrop.read(write(data, "t.tif"))
    assert (table.n_rows, table.notices) == (6, ["Only the first page of the picture can be read."])


def test_a_tiff_with_too_few_strips_for_its_height_is_refused(write):
    height = b"\1\1\4\0\1\0\0\0"
    data = specimens.tiff(DEEP).replace(height + b"\2", height + b"\x09")
    with pytest.raises(OutcropError, match="damaged"):
        outcrop.read(write(data, "t.tif"))


def test_a_folder_says_which_pictures_have_more_pages_or_fewer_bits(tmp_path, write):
    save_pages(tmp_path / "a.tif", 2)
    write(specimens.png16(DEEP), "b.png")
    table = outcrop.read(tmp_path)
    assert table["x1 y1 green"].to_list() == [0, DEEP[0, 0, 1]]
    assert table.notices[0] == "Only the first page was read of “a.tif” (2 pages)."
    assert "“a.tif” have 8 bits" in table.notices[1]


def test_deep_colour_is_shrunk_by_averaging(tmp_path, write):
    block = np.array([[[300, 1, 2], [500, 1, 2]]] * 2, np.uint16)
    write(specimens.png16(np.tile(block, (1, 16_400, 1))), "a.png")
    assert outcrop.read(tmp_path)["x9 y1 red"].to_list() == [400]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet"])
def test_names_that_are_not_utf8_are_shown_and_exported(tmp_path, ending):
    folder = tmp_path / os.fsdecode(b"\xe9t\xe9")
    folder.mkdir()
    save(folder, **{os.fsdecode(b"caf\xe9"): PIXELS, "tea": PIXELS})
    (folder / os.fsdecode(b"\xfcber.txt")).touch()
    assert "“über.txt”" in outcrop.read(folder).notices[0]
    assert main(["convert", str(folder), str(tmp_path / f"out.{ending}")]) == 0
    assert outcrop.read(tmp_path / f"out.{ending}")["picture"].to_list() == ["café.png", "tea.png"]
