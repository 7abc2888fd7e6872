"""The adaptation pipelines: intra-lingual, data mapping and transform mapping."""
