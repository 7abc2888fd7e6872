"""Spectrograms and F0 across language switches."""

from collections.abc import Mapping

import numpy as np

from clsa.acoustics.envelope import decode_envelope
from clsa.experiments.report import Picture, new_figure, picture
from clsa.model.voice import Voice
from clsa.synthesis.generation import phone_languages
from clsa.synthesis.speech import Delivery, render
from clsa.text.structure import Sentence

_RANGE_DB = 80


def switch_picture(voices: Mapping[str, Voice], sentence: Sentence) -> Picture:
    figure = new_figure(11, 2.3 * len(voices))
    for axes, (system, voice) in zip(
        figure.subplots(len(voices), squeeze=False)[:, 0], voices.items(), strict=True
    ):
        made = render(voice, sentence, Delivery())
        levels = 10 * np.log10(decode_envelope(made.features.spectrum, voice.features)).T
        extent = (0, len(made.features), 0, voice.features.sample_rate / 2000)
        axes.imshow(
            levels, "Greys", origin="lower", aspect="auto", extent=extent, vmin=levels.max() - _RANGE_DB
        )
        lengths, languages = made.durations.sum(axis=1), phone_languages(made.contexts)
        starts = np.cumsum(lengths) - lengths
        axes.set_xticks(starts, [name.rpartition(".")[2] for name in made.contexts.names], ha="left", size=8)
        axes.set_ylabel(f"{system} (kHz)")
        for switch in starts[1:][languages[1:] != languages[:-1]]:
            axes.axvline(switch, color="tab:blue")
        pitch = axes.twinx()
        pitch.plot(np.where(made.features.voiced, made.features.f0_hz, np.nan), color="tab:red")
        pitch.set_ylabel("F0 (Hz)")
    words = " ".join(word.text for word in sentence.words)
    return picture(figure, f"{words}: the spectral envelope, F0 in red, and switches in blue.")
