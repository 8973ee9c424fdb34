import pytest

from outcrop.runtime.bundled import resource
from outcrop.statistics.gazetteer import nearest_place


# Reno is at 119.82°W, 39.53°N. There, 0.1° is 11.1 km north or 8.6 km east.
@pytest.mark.parametrize(
    ("longitude", "latitude", "text"),
    [
        (-119.82, 39.53, "Reno"),
        (-119.82, 39.63, "11 km N of Reno"),
        (-119.92, 39.53, "9 km W of Reno"),
        (-119.72, 39.45, "12 km SE of Reno"),
        (-117.671, 35.722, "11 km N of Ridgecrest"),  # a town of 28,000 at 35.622°N
        (240.28, 39.45, "12 km SE of Reno"),
    ],
)
def test_a_place_is_named_from_the_nearest_town(longitude, latitude, text):
    assert nearest_place(longitude, latitude).text == text


def test_the_nearest_town_may_lie_over_the_date_line():
    place = nearest_place(-179.9, -16.42)  # Labasa is at 179.38°E
    assert (place.name, place.direction) == ("Labasa", "E")
    assert place.distance_km == pytest.approx(77, abs=1)


def test_the_bundled_maps_take_under_three_megabytes():
    assert 1e6 < sum(path.stat().st_size for path in resource("maps").iterdir()) < 3e6
