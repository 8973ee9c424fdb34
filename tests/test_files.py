import pytest

from outcrop import OutcropError
from outcrop.runtime.files import replacing


def test_a_failed_write_leaves_the_old_file_and_no_other(write):
    path = write("old")

    def fail_halfway():
        with replacing(path) as stream:
            stream.write(b"new")
            raise OSError(28, "No space left on device")

    with pytest.raises(OutcropError, match="No space left"):
        fail_halfway()
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]
