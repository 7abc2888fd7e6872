"""What the settings of the search are worth: rules are grown on some speakers and scored on six others.

Only development sentences are used, so choosing by these figures spends no test data.
"""

import time
from dataclasses import replace

import numpy as np

from benchmarks.growth import simulated_speakers
from clsa.growth.incremental import Plan
from clsa.growth.search import Search, VoicePair
from clsa.growth.settings import GrowthSettings
from clsa.mapping.phonological_tree import PhonologicalTree
from clsa.transforms.regression_tree import global_tree

TRAINING = ("F1", "F4", "M2", "M5")
CHOICES = {
    "the defaults": GrowthSettings(),
    "every candidate confirmed": GrowthSettings(confirmed=21),
    "yes by majority": GrowthSettings(yes_share=0.5),
    "one speaker held out": GrowthSettings(held_out=1),
}


def main() -> None:
    pair, speakers = simulated_speakers()

    def unheard_mcd(pair: VoicePair, tree: PhonologicalTree) -> float:
        plan = Plan(pair.to_target(tree), global_tree(pair.spectra[1]))
        return float(
            np.mean([pair.data_mapped(s, plan).mcd for name, s in speakers.items() if name not in TRAINING])
        )

    trials = [(name, pair, settings) for name, settings in CHOICES.items()]
    offset_removed = replace(pair, settings=replace(pair.settings, remove_offset=True))
    for name, voices, settings in [*trials, ("corpus offset removed", offset_removed, GrowthSettings())]:
        started = time.process_time()
        growth = Search(voices, [speakers[each] for each in TRAINING], settings).data_mapping()
        print(
            f"{name}: {growth.tree.leaf_count} leaves in {time.process_time() - started:.0f} s of CPU; "
            f"grown on {growth.mcds[0]:.3f} to {growth.mcds[-1]:.3f} dB; "
            f"others {unheard_mcd(voices, growth.tree.first(0)):.3f} to {unheard_mcd(voices, growth.tree):.3f} dB",
            flush=True,
        )


if __name__ == "__main__":
    main()
