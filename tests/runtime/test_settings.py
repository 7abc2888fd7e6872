from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clsa.runtime.errors import ClsaError
from clsa.runtime.settings import load_settings, settings_from


@dataclass(frozen=True)
class Tree:
    depth: int = 3
    weight: float = 1.0

    def __post_init__(self):
        if self.depth < 1:
            raise ValueError("depth must be at least 1")


@dataclass(frozen=True)
class Recipe:
    name: str
    corpus: Path | None = None
    method: Literal["data", "transform"] = "data"
    fast: bool = False
    band: tuple[float, float] = (0.0, 1.0)
    tree: Tree = Tree(weight=0.5)
    spare: Tree | None = None
    forest: tuple[Tree, ...] = ()
    groups: dict[str, tuple[str, ...]] = field(default_factory=dict)


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "r.toml").write_text(text, encoding=encoding, newline="\r\n")
    return load_settings(tmp_path / "r.toml", Recipe)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030"])
def test_every_kind_of_field(tmp_path, encoding):
    text = """
        version = 1
        name = "我们的实验"
        corpus = 'data\\zh'
        method = "transform"
        fast = true
        band = [1, 2.5]
        groups.a = ["F1", "M1"]
        tree.depth = 5
        [[forest]]
        weight = 2
    """
    recipe = load(tmp_path, text, encoding)
    assert recipe == Recipe(
        "我们的实验",
        tmp_path / "data/zh",
        "transform",
        True,
        (1.0, 2.5),
        Tree(5, 0.5),
        None,
        (Tree(3, 2.0),),
        {"a": ("F1", "M1")},
    )
    assert isinstance(recipe.forest[0].weight, float)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tree.dept = 2", "unknown key `tree.dept`; did you mean `depth`?"),
        ("zzz = 2", "unknown key `zzz`; the choices are band, corpus"),
        ("tree.depth = true", "`tree.depth` must be a whole number, not True"),
        ("spare.depth = 1.5", "`spare.depth` must be a whole number"),
        ("tree.weight = nan", "`tree.weight` must be a number"),
        ("tree.depth = 0", "in `tree`: depth must be at least 1"),
        ("tree = 3", "`tree` must be a table"),
        ("fast = 1", "`fast` must be true or false"),
        ("method = 'dta'", "`method` must be one of 'data', 'transform'"),
        ("band = [1]", "`band` must be a list of 2"),
        ("corpus = ''", "`corpus` must be a path"),
        ("groups.a = ['x', 1]", "`groups.a[1]` must be text"),
        ("version = 2", "needs a newer clsa"),
        ("fast = yes", "not valid TOML"),
    ],
)
def test_mistakes_name_the_file_and_the_key(tmp_path, line, message):
    with pytest.raises(ClsaError) as raised:
        load(tmp_path, f"name = 'x'\n{line}\n")
    assert str(raised.value).startswith(f"{tmp_path / 'r.toml'}: ")
    assert message in str(raised.value)


def test_a_required_key():
    with pytest.raises(ClsaError, match="here: `name` is missing"):
        settings_from({}, Recipe, "here")


KEYS = st.sampled_from([*Recipe.__annotations__, *Tree.__annotations__, "version"])
VALUES = st.recursive(
    st.integers() | st.floats() | st.booleans() | st.text(max_size=3) | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(KEYS, VALUES)
def test_any_table_gives_typed_settings_or_a_message(key, value):
    try:
        recipe = settings_from({"name": "x", key: value}, Recipe, "here")
    except ClsaError as error:
        assert str(error).startswith("here: ")
    else:
        kinds = [type(value) for value in (recipe.name, recipe.fast, recipe.tree.depth, *recipe.band)]
        assert kinds == [str, bool, int, float, float]
