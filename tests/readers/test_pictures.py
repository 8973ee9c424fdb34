import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import outcrop
from outcrop import OutcropError
from outcrop.readers.pictures import decode
from outcrop.runtime.progress import Progress

PIXELS = np.arange(6, dtype=np.uint8).reshape(2, 3) * 40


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
        image = decode(
            whole[:start] + (damage and damage + whole[start + len(damage) :]), Progress()
        )
    except OutcropError:
        return
    assert image.mode in ("L", "F", "RGB")
