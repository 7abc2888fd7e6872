"""What every package needs and none owns: errors, files, settings, progress and workers."""
