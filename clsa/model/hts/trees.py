"""Decision trees as HTS writes them: the questions, then for each state rows of node, question, no, yes."""

import re
from collections.abc import Sequence

import numpy as np

from clsa.model.hts.questions import parse_question, question_line, unquoted
from clsa.model.question import Question
from clsa.model.tree import Forest, TreeBuilder
from clsa.runtime.arrays import Ints

_FIRST_STATE = 2
_HEADING = re.compile(r"^[ \t]*\{\*\}\[(\d+)\]\S*", re.MULTILINE)
_NODE = re.compile(r"-?\d+")
_LEAF = re.compile(r"(?<!\d)\d+$")


def format_trees(forest: Forest, questions: Sequence[Question], stem: str) -> tuple[str, list[Ints]]:
    """The text, and for each tree the stream's leaves in the order in which the text numbers them."""
    # Names must be distinct, and a comma or a space would end one.
    names = {
        index: f"Q{index}_" + re.sub(r"[^A-Za-z0-9:<=+.-]", "_", questions[index].name)[:60]
        for index in np.unique(forest.question[forest.question >= 0]).tolist()
    }
    lines = [question_line(name, questions[index]) for index, name in names.items()]
    orders = []
    for state, root in enumerate(forest.roots.tolist(), _FIRST_STATE):
        rows, leaves = _tree_rows(forest, root, names, f"{stem}_s{state}")
        lines += ["", f"{{*}}[{state}]", *rows]
        orders.append(leaves)
    return "\n".join([*lines, ""]), orders


def parse_trees(text: str, numbering: dict[Question, int]) -> list[Forest]:
    """A tree for each state, whose leaves count from 0. Questions not yet in `numbering` are added to it."""
    preamble, *parts = _HEADING.split(text)
    states = [int(state) - _FIRST_STATE for state in parts[::2]]
    if states != list(range(len(states))):
        raise ValueError("its trees are not those of consecutive states")
    asked = [parse_question(line) for line in preamble.split("\n") if line.strip()]
    by_name = {question.name: numbering.setdefault(question, len(numbering)) for question in asked}
    return [_parse_tree([unquoted(token) for token in body.split()], by_name) for body in parts[1::2]]


def _tree_rows(forest: Forest, root: int, names: dict[int, str], stem: str) -> tuple[list[str], Ints]:
    inner: list[int] = []
    leaves: dict[int, int] = {}

    def token(node: int) -> str:
        if forest.question[node] < 0:
            return f'"{stem}_{leaves.setdefault(int(forest.leaf[node]), len(leaves) + 1)}"'
        inner.append(node)
        return str(1 - len(inner))

    top = token(root)
    # The list grows as it is walked, so parents come first.
    rows = [
        f" {-index} {names[forest.question[node]]} {token(forest.no[node])} {token(forest.yes[node])}"
        for index, node in enumerate(inner)
    ]
    return ["{", *rows, "}"] if rows else [f" {top}"], np.array(list(leaves))


def _parse_tree(tokens: list[str], questions: dict[str, int]) -> Forest:
    if len(tokens) != 1 and (tokens[:1] != ["{"] or tokens[-1] != "}" or len(tokens) % 4 != 2):
        raise ValueError("a tree is cut short or has a broken row")
    builder = TreeBuilder()
    ends = {0: tokens[0]} if len(tokens) == 1 else {}
    awaited = {} if ends else {0: 0}  # the file's numbers of the nodes whose rows are to come, to ours
    for first in range(1, len(tokens) - 1, 4):
        number, name, no, yes = tokens[first : first + 4]
        if name not in questions:
            raise ValueError(f"a tree asks {name[:60]!r}, which is not among its questions")
        if not _NODE.fullmatch(number) or int(number) not in awaited:
            raise ValueError(f"no branch leads to node {number[:20]} of a tree")
        for node, child in zip(
            builder.split(awaited.pop(int(number)), questions[name]), (yes, no), strict=True
        ):
            if not _NODE.fullmatch(child):
                ends[node] = child
            elif awaited.setdefault(int(child), node) != node:
                raise ValueError(f"two branches lead to node {child} of a tree")
    if awaited:
        raise ValueError(f"node {next(iter(awaited))} of a tree is missing")
    tree = builder.build()
    tree.leaf[list(ends)] = [_leaf_index(name) for name in ends.values()]
    return tree


def _leaf_index(name: str) -> int:
    match = _LEAF.search(name)
    if not match or not int(match[0]):
        raise ValueError(f"the leaf {name[:60]!r} has no number")
    return int(match[0]) - 1
