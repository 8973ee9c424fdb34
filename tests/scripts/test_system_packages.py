import pytest

import system_packages
from outcrop.runtime import linux_packages

NEEDS = ["libEGL.so.1", "libxcb-cursor.so.0", "libdbus-1.so.3", "libglib-2.0.so.0", "fonts"]


@pytest.mark.parametrize(
    ("manager", "packages"),
    [
        ("apt-get", "fonts-dejavu-core libdbus-1-3 libegl1 libglib2.0-0 libxcb-cursor0"),
        ("pacman", "dbus glib2 libglvnd ttf-dejavu xcb-util-cursor"),
    ],
)
def test_libraries_become_packages(manager, packages):
    assert " ".join(linux_packages.install_commands(manager, NEEDS)[-1]).endswith(packages)


def test_an_ordinary_user_is_given_the_command(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: name == "apt-get")
    monkeypatch.setattr("os.geteuid", lambda: 1000, raising=False)
    with pytest.raises(SystemExit, match=r"sudo apt-get update && sudo apt-get install .* libegl1"):
        system_packages.provide(["libEGL.so.1"])
