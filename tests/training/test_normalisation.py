from dataclasses import replace

import numpy as np

from clsa import load_voice
from clsa.training.normalisation import align_speakers, centred
from clsa.training.speakers import mean_normalised
from clsa.transforms.transform import Transform

VOICE = load_voice("zh")


def test_what_all_speakers_share_is_taken_out_of_their_transforms(demo_recordings):
    first = demo_recordings["zh"][0]
    pair = [replace(first, utterance=replace(first.utterance, speaker=name)) for name in "ab"]
    speakers = mean_normalised(VOICE.features, pair, None)
    own = {name: Transform.shift(np.full(120, shift), 3) for name, shift in (("a", 0.4), ("b", -0.4))}
    drift = Transform(
        Transform.shift(np.ones(120), 3).rows + np.random.default_rng(0).normal(0, 0.05, (3, 40, 41))
    )
    drifted = {name: {**speakers.normalisers[name], "spectrum": own[name].then(drift)} for name in "ab"}

    found = centred(VOICE.model(), replace(speakers, normalisers=drifted)).normalisers

    for name in "ab":
        np.testing.assert_allclose(found[name]["spectrum"].rows, own[name].rows, atol=1e-9)


def test_swapped_transcripts_are_found_and_no_others(demo_recordings):
    recordings = list(demo_recordings["zh"][:12])
    recordings[2], recordings[7] = (
        replace(recordings[2], sentences=recordings[7].sentences),
        replace(recordings[7], sentences=recordings[2].sentences),
    )
    _, problems = align_speakers(VOICE.model(), recordings, VOICE.features)
    assert [problem.name for problem in problems] == [recordings[index].utterance.name for index in (2, 7)]
