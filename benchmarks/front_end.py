"""The text front end: its speed, and how well Debian's HTS voice of `slt` speaks from its labels."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.judges import RATE, SENTENCES, word_error_rate
from clsa.acoustics.audio import read_audio
from clsa.text.contexts import build_contexts
from clsa.text.frontend import read
from clsa.text.labels import hts_labels

VOICE = "cmu_us_slt_arctic_hts"
FIRST_SENTENCES = {
    "English": ("Please close the window before you leave.", "en"),
    "English with a number and an unknown word": ("The zorblax costs $4.50.", "en"),
    "Mandarin": ("请在3点以前关上窗户。", "zh"),
}
_COLD = (
    "import sys, time; start = time.process_time(); from clsa.text.frontend import read;"
    "read(*sys.argv[1:]); print(time.process_time() - start)"
)


def main() -> None:
    for name, arguments in FIRST_SENTENCES.items():
        runs = [float(subprocess.check_output([sys.executable, "-c", _COLD, *arguments])) for _ in range(3)]
        print(f"imports and first sentence, {name}: {statistics.median(runs):.2f} s of CPU")

    readings = [read(sentence, "en") for sentence in SENTENCES]
    start = time.process_time()
    contexts = [build_contexts(reading.sentences) for reading in readings]
    print(
        f"contexts of 50 phones: {50_000 * (time.process_time() - start) / sum(map(len, contexts)):.2f} ms of CPU"
    )

    voice = next(Path("/usr/share/festival/voices").glob(f"**/{VOICE}.htsvoice"))
    ours = [
        _speech(["hts_engine", "-m", str(voice), "-ow"], "\n".join(hts_labels(each))) for each in contexts
    ]
    festival = [_speech(["text2wave", "-eval", f"(voice_{VOICE})", "-o"], sentence) for sentence in SENTENCES]
    print(f"word errors from our labels: {word_error_rate(ours):.1f}%")
    print(f"word errors from Festival's: {word_error_rate(festival):.1f}%")


def _speech(command: list[str], text: str) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        source, sound = Path(folder, "input"), Path(folder, "output.wav")
        source.write_text(text + "\n", encoding="utf-8")
        subprocess.run([*command, sound, source], check=True)
        return read_audio(sound, RATE)


if __name__ == "__main__":
    main()
