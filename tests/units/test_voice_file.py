import subprocess
import sys

import numpy as np
import pytest

import clsa
from clsa.runtime.archive import read_archive, write_archive
from clsa.units.voice_file import FORMAT_VERSION, KIND, load_unit_voice, write_unit_voice


@pytest.fixture(scope="module")
def stored(voices, tmp_path_factory):
    path = tmp_path_factory.mktemp("units") / "learnt.voice"
    write_unit_voice(voices["learnt"], path)
    return path


def test_a_voice_survives_its_file(voices, stored, tmp_path):
    loaded, original = load_unit_voice(stored), voices["learnt"]
    assert (loaded.method, loaded.table, loaded.settings) == (
        original.method,
        original.table,
        original.settings,
    )
    assert np.array_equal(loaded.inventory.track.samples, original.inventory.track.samples)
    assert np.array_equal(loaded.inventory.leaves, original.inventory.leaves)
    write_unit_voice(loaded, tmp_path / "again.voice")
    assert (tmp_path / "again.voice").read_bytes() == stored.read_bytes()


def test_speaking_needs_neither_scikit_learn_nor_jax(stored):
    script = "import clsa, sys; clsa.synthesise(sys.argv[1], 'Hello.'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, stored], text=True).split()
    assert "clsa.units.speech" in modules and not {"sklearn", "jax"} & set(modules)


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("samples", lambda array: array[:-1]),
        ("marks", lambda array: array[::-1]),
        ("cepstra", lambda array: array * np.nan),
        ("units/stop", lambda array: array + 10**6),
        ("units/neighbours", lambda array: array - 1),
        ("trees/nodes", np.zeros_like),
        ("states", lambda array: array[:0]),
    ],
)
def test_damage_is_named(stored, tmp_path, name, spoil):
    archive = read_archive(stored, KIND, FORMAT_VERSION)
    arrays = archive.arrays | {name: spoil(archive.arrays[name])}
    write_archive(tmp_path / "bad.voice", KIND, FORMAT_VERSION, archive.header, arrays, compress=False)
    with pytest.raises(clsa.ClsaError, match=r"bad\.voice.*damaged"):
        clsa.synthesise(tmp_path / "bad.voice", "Hello.")


def test_a_newer_format_is_refused(tmp_path):
    write_archive(tmp_path / "new.voice", KIND, FORMAT_VERSION + 1, {}, {})
    with pytest.raises(clsa.ClsaError, match="newer clsa"):
        clsa.synthesise(tmp_path / "new.voice", "Hello.")
