import numpy as np

from clsa.alignment.segmentation import EDGE_FRAMES, Segmentation

IS_PAUSE = np.array([True, False, True, False, True])


def test_long_pauses_keep_only_the_frames_next_to_speech():
    segmentation = Segmentation(np.array([True]), np.array([[100] * 5, [2] * 5, [60] * 5, [3] * 5, [0] * 5]))
    frames, durations = segmentation.trimmed(IS_PAUSE)
    assert frames.tolist() == [*range(500 - EDGE_FRAMES, 510 + EDGE_FRAMES), *range(810 - EDGE_FRAMES, 825)]
    assert durations.sum(axis=1).tolist() == [EDGE_FRAMES, 10, 2 * EDGE_FRAMES, 15, 0]
    assert segmentation.untrimmed(frames, durations).phone_boundaries.tolist() == [0, 500, 510, 810, 825, 825]


def test_an_absent_first_pause_stays_absent():
    segmentation = Segmentation(np.array([True]), np.array([[0] * 5, [2] * 5, [4] * 5, [3] * 5, [90] * 5]))
    restored = segmentation.untrimmed(*segmentation.trimmed(IS_PAUSE))
    assert restored.phone_boundaries.tolist() == [0, 0, 10, 30, 45, 495]
