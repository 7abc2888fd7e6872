"""How corpora are laid out on disk. Each module has `holds(folder)` and `read(folder)`."""
