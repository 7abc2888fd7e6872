"""Word error rate of any English voices: `python -m benchmarks.intelligibility VOICE...`."""

import sys

from benchmarks.judges import spoken, word_error_rate
from clsa import load_voice

if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(f"{name}: {word_error_rate(spoken(load_voice(name))):.1f}% word errors")
