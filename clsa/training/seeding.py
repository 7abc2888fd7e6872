"""Starting a new language's monophones from another language's average voice."""

from dataclasses import dataclass, replace

import numpy as np

from clsa.mapping.phone_map import PhoneMap
from clsa.mapping.phone_seeds import Start, leaf_shares, seed_states
from clsa.model.acoustic_model import AcousticModel
from clsa.model.stream import FRAME_STREAMS, STATES, Stream
from clsa.runtime.arrays import Floats
from clsa.text.phones import phone_set


@dataclass(frozen=True, repr=False)
class Seeding:
    source: AcousticModel
    phone_map: PhoneMap
    start: Start

    def __repr__(self) -> str:
        """All that decides the result, as it names a checkpoint."""
        return f"Seeding({self.source.fingerprint}, {dict(self.phone_map)}, {self.start})"


def seeded(flat: AcousticModel, seeding: Seeding) -> AcousticModel:
    """Flat monophones in which each seeded state is its source phone's, averaged over all contexts.

    The seeds move by the difference between the two corpora's mean frames.
    """
    names = [each.name for each in phone_set(seeding.source.language)]
    start = replace(seeding.start, concatenated=False)  # every phone of a voice has five states
    seeds = [seed_states([each.name], seeding.phone_map, start, STATES) for each in phone_set(flat.language)]
    places = [
        (phone, state, names.index(s[0]))
        for phone, own in enumerate(seeds)
        for state, s in enumerate(own)
        if s
    ]
    if not places:
        return flat
    phones, states, lenders = np.array(places).T
    streams = {}
    for name, ours in flat.streams.items():
        theirs, shares = seeding.source.streams[name], leaf_shares(seeding.source, name, names)[lenders]
        means, variances, weights = ours.means.copy(), ours.variances.copy(), ours.weights.copy()
        if name in FRAME_STREAMS:
            leaves, shares = states * len(seeds) + phones, shares * (theirs.states == states[:, None])
            weights[leaves] = shares @ theirs.weights
            means[leaves], variances[leaves] = _merged(theirs, shares)
            means[leaves] += ours.speech_mean - theirs.speech_mean
        else:
            own_state = np.arange(len(states)), states
            means[phones, states], variances[phones, states] = (
                each[own_state] for each in _merged(theirs, shares)
            )
        streams[name] = replace(ours, means=means, variances=variances, weights=weights)
    return flat.with_streams(streams)


def _merged(stream: Stream, shares: Floats) -> tuple[Floats, Floats]:
    """The mean and variance (N, D) of each mixture (N, leaves) of the stream's Gaussians."""
    means = shares @ stream.means
    return means, shares @ (stream.variances + stream.means**2) - means**2
