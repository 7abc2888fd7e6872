"""The file formats of HTS: `.htsvoice` voices and question files."""
