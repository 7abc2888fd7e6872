import pytest


@pytest.fixture
def tree(tmp_path):
    """Write files from `{path: content}` or a bare path, which is left empty: finding opens no audio."""

    def write(*items):
        for item in items:
            for name, content in item.items() if isinstance(item, dict) else [(item, b"")]:
                path = tmp_path / "corpus" / name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "corpus"

    return write
