import io
import json
import zipfile

import numpy as np
import pytest

from clsa.runtime import archive
from clsa.runtime.archive import archive_kind, read_archive, write_archive
from clsa.runtime.errors import ClsaError

HEADER = {"name": "小王"}
ARRAYS = {"means": np.arange(6.0).reshape(2, 3).T, "empty": np.zeros((0, 2), np.int32), "one": np.array(True)}


@pytest.fixture(params=[True, False], ids=["compressed", "stored"])
def path(tmp_path, request):
    write_archive(tmp_path / "a.voice", "voice", 2, HEADER, ARRAYS, request.param)
    return tmp_path / "a.voice"


def is_intact(found):
    same = all(np.array_equal(array, ARRAYS[name]) for name, array in found.arrays.items())
    return same and (found.version, found.header, list(found.arrays)) == (2, HEADER, list(ARRAYS))


def test_round_trip(path):
    found = read_archive(path, "voice", 3)
    assert is_intact(found)
    assert [array.dtype for array in found.arrays.values()] == [array.dtype for array in ARRAYS.values()]
    assert archive_kind(path) == "voice"


def test_the_wrong_kind_version_or_file(path):
    with pytest.raises(ClsaError, match="is a clsa voice file, not a rules file"):
        read_archive(path, "rules", 2)
    with pytest.raises(ClsaError, match="needs a newer clsa"):
        read_archive(path, "voice", 1)
    for other in (path.parent, path.parent / "gone"):
        with pytest.raises(ClsaError, match="cannot be read"):
            read_archive(other, "voice", 2)


def test_every_truncation_is_refused(path):
    whole = path.read_bytes()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        with pytest.raises(ClsaError, match=r"a\.voice"):
            read_archive(path, "voice", 2)


@pytest.mark.parametrize("mask", [0x01, 0x0E, 0x80])
def test_no_altered_byte_changes_what_is_read(path, mask):
    whole = path.read_bytes()
    for place in range(len(whole)):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ mask]) + whole[place + 1 :])
        try:
            found = read_archive(path, "voice", 2)
        except ClsaError:
            continue
        assert is_intact(found), place


def npy(description, data=b""):
    packed = io.BytesIO()
    np.lib.format.write_array_header_1_0(packed, {"fortran_order": False, **description})
    return packed.getvalue() + data


@pytest.mark.parametrize(
    "member",
    [
        npy({"descr": "<f8", "shape": (10**12,)}),
        npy({"descr": "|O", "shape": (1,)}, bytes(8)),
        npy({"descr": "<f8", "shape": (1,)}, bytes(8)).replace(b"(1,)", b"((1,"),
    ],
    ids=["huge", "objects", "unparsable"],
)
def test_arrays_that_are_not_what_they_declare(tmp_path, member):
    with zipfile.ZipFile(tmp_path / "a.voice", "w") as made:
        made.writestr("header.json", json.dumps({"kind": "voice", "version": 1}))
        made.writestr("means.npy", member)
    with pytest.raises(ClsaError, match="damaged"):
        read_archive(tmp_path / "a.voice", "voice", 1)


def test_the_size_limit(path, monkeypatch):
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(ClsaError, match="declares more than"):
        read_archive(path, "voice", 2)


def test_the_same_content_gives_the_same_bytes(tmp_path, monkeypatch):
    write_archive(tmp_path / "a", "voice", 1, HEADER, ARRAYS)
    monkeypatch.setattr("time.time", lambda: 1e9)
    write_archive(tmp_path / "b", "voice", 1, HEADER, ARRAYS)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
