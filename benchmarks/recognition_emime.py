"""Leave-one-speaker-out cross-validation over all eight real bilinguals of `emime-zh`.

python -m benchmarks.recognition_emime

Mandarin without a transcript is recognised. Each fold grows mapping trees on the other seven speakers,
without the English sentences that the test speaker reads.
"""

from dataclasses import replace

from benchmarks.judges import DATA
from benchmarks.untranscribed import EN, SETTINGS, ZH, from_any, mcd_and_f0, print_tables, rules, withheld
from clsa.adaptation.enrolment import align_utterances, enrol
from clsa.adaptation.pipelines import data_mapping
from clsa.corpus.discovery import load_corpus
from clsa.experiments.mapping.speakers import natural_speech, without_sentences_of
from clsa.growth.search import BilingualSpeaker, Search, VoicePair
from clsa.growth.settings import GrowthSettings
from clsa.mapping.state_mapping import nearest
from clsa.model.stream import SPECTRUM

CORPUS = DATA / "emime-zh"
COLUMNS = ("KLD", "category", "grown", "unadapted", "category, all withheld", "from any")


def main() -> None:
    names = sorted({each.speaker for each in load_corpus(CORPUS)})
    mandarin = {name: load_corpus(CORPUS, "zh", name) for name in names}
    statistics = {name: enrol(ZH, mandarin[name]) for name in names}
    english = {name: align_utterances(EN, load_corpus(CORPUS, "en", name), "en") for name in names}
    pair, rows = VoicePair(ZH.model(), EN.model(), SETTINGS), {}
    for tested in names:
        others = []
        for name in (name for name in names if name != tested):
            allowed = without_sentences_of(
                *([each.utterance for each in english[who]] for who in (tested, name))
            )
            if recordings := [each for each in english[name] if each.utterance in allowed]:
                others.append(BilingualSpeaker(statistics[name], natural_speech(EN, recordings)))
        grown = Search(pair, others, GrowthSettings()).data_mapping().tree
        voices = [
            replace(
                EN,
                models=(data_mapping(EN.model(), statistics[tested], {**rules(), SPECTRUM: each}, SETTINGS),),
            )
            for each in (nearest(pair.divergence), rules()[SPECTRUM], pair.to_target(grown))
        ]
        voices += [EN, withheld(mandarin[tested]), from_any(mandarin[tested])]
        given = sum(bool(each.text) for each in mandarin[tested])
        rows[f"{tested}, {given} of {len(mandarin[tested])} transcribed"] = mcd_and_f0(voices, CORPUS, tested)
    print_tables(COLUMNS, rows)


if __name__ == "__main__":
    main()
