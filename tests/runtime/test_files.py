import errno
import os
import stat

import pytest

from clsa.runtime.errors import ClsaError
from clsa.runtime.files import atomic_path, cache_directory, require_writable, write_text


def test_writing_makes_folders_and_leaves_one_file(tmp_path):
    write_text(tmp_path / "new" / "a.txt", "好\n")
    assert [path.read_bytes() for path in (tmp_path / "new").iterdir()] == ["好\n".encode()]


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), ClsaError)],
)
def test_a_failure_keeps_the_old_file(tmp_path, failure, seen):
    write_text(tmp_path / "a.txt", "old")
    with pytest.raises(seen), atomic_path(tmp_path / "a.txt") as scratch:
        scratch.write_text("half")
        raise failure
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("attempt", [require_writable, lambda path: write_text(path, "new")])
@pytest.mark.parametrize("name", ["folder", "file/a.txt", "pipe", "n" * 300])
def test_targets_that_cannot_be_files_are_refused_and_kept(tmp_path, attempt, name):
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").touch()
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(ClsaError, match=name):
        attempt(tmp_path / name)
    assert stat.S_ISFIFO((tmp_path / "pipe").stat().st_mode)
    assert len(list(tmp_path.iterdir())) == 3


def test_a_link_is_written_through(tmp_path):
    write_text(tmp_path / "real.txt", "old")
    (tmp_path / "link.txt").symlink_to("real.txt")
    write_text(tmp_path / "link.txt", "new")
    assert (tmp_path / "real.txt").read_text() == "new"


def test_where_the_cache_is(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("CLSA_CACHE", str(tmp_path / "mine"))
    assert cache_directory() == tmp_path / "mine"
    monkeypatch.delenv("CLSA_CACHE")
    assert cache_directory() == tmp_path / "clsa"
