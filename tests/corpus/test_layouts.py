"""Small copies of published corpora's layouts."""

import pytest

from clsa.corpus.discovery import load_corpus, scan_corpus
from clsa.runtime.errors import ClsaError


def described(path, **selection):
    utterances, problems = scan_corpus(path, **selection)
    assert problems == []
    return [(u.path.name, u.speaker, u.gender, u.language, u.split, u.text) for u in utterances]


@pytest.fixture
def emime(tree):
    talkers = "UEDIN_mandarin_bi_data_2010/downsampled_22kHz/Mandarin_talkers"
    prompts = "UEDIN_mandarin_bi_data_2010/Prompts"
    return tree(
        *(
            f"{talkers}/{sex}/{speaker}/{language}/{speaker}_{language.upper()}_{number:04d}_{microphone}.wav"
            for sex, speaker in (("Female", "MF1"), ("Male", "MM6"))
            for language in ("Eng", "Man")
            for number in (1, 25, 26, 125, 126)
            for microphone in (0, 1)
        ),
        f"{talkers}/Female/A_test_set_segmentations/MF1_MAN_0001_0.wav",
        {
            f"{prompts}/English/english_prompts.txt": "".join(f"{n}\tLine {n}.\n" for n in range(1, 146)),
            f"{prompts}/Mandarin/mandarin_prompts.txt": "".join(f"{n}  第{n}句。\n" for n in range(1, 170)),
        },
    )


def test_emime_has_the_papers_splits_and_one_microphone(emime):
    assert described(emime, speaker="MM6", language="zh", split="adapt") == [
        ("MM6_MAN_0026_0.wav", "MM6", "m", "zh", "adapt", "第26句。"),
        ("MM6_MAN_0125_0.wav", "MM6", "m", "zh", "adapt", "第125句。"),
    ]
    assert [row[-2:] for row in described(emime, speaker="MF1", language="en")] == [
        ("test", "Line 1."),
        ("test", "Line 25."),
        ("dev", "Line 26."),
        ("dev", "Line 125."),
        ("extra", "Line 126."),
    ]
    utterances = load_corpus(emime)
    assert len(utterances) == 20
    assert not any("segmentations" in str(u.path) for u in utterances)
    assert utterances[0].name == "MF1/MF1_ENG_0001_0"


@pytest.mark.parametrize("below", ["", "downsampled_22kHz", "downsampled_22kHz/Mandarin_talkers/Male/MM6"])
def test_emime_is_read_from_any_level(emime, below):
    part = emime / "UEDIN_mandarin_bi_data_2010" / below
    assert described(part, speaker="MM6") == described(emime, speaker="MM6")


def test_emime_at_96_khz_takes_the_prompts_of_the_release_beside_it(tree):
    root = tree(
        "UEDIN_bilingual_96kHz_data/German_talkers/Female/GF1/Ger/GF1_GER_0002_1.wav",
        {
            "UEDIN_bilingual_data_2010/Prompts/German/german_prompts.txt": "Eins.\nFünf Äpfel.\n".encode(
                "latin-1"
            )
        },
    )
    assert described(root) == [("GF1_GER_0002_1.wav", "GF1", "f", "de", "test", "Fünf Äpfel.")]


def test_aishell1(tree):
    root = tree(
        "data_aishell/wav/S0002.tar.gz",
        "data_aishell/wav/train/S0002/BAC009S0002W0122.wav",
        "data_aishell/wav/test/S0764/BAC009S0764W0121.wav",
        {
            "data_aishell/transcript/aishell_transcript_v0.8.txt": "BAC009S0002W0122   今天 天气  很 好 \n",
            "resource_aishell/speaker.info": "0002 M\n0764 F\n",
        },
    )
    assert described(root) == [
        ("BAC009S0764W0121.wav", "S0764", "f", "zh", "test", ""),
        ("BAC009S0002W0122.wav", "S0002", "m", "zh", "train", "今天天气很好"),
    ]
    assert described(root / "data_aishell/wav/train/S0002") == described(root, split="train")


def test_aishell1_with_its_inner_archives_packed_says_so(tree):
    root = tree("wav/S0002.tar.gz", "transcript/aishell_transcript_v0.8.txt")
    with pytest.raises(ClsaError, match=r"unpack S0002\.tar\.gz"):
        load_corpus(root)


def test_aishell3(tree):
    root = tree(
        "train/wav/SSB0005/SSB00050001.wav",
        "test/wav/SSB0005/SSB00050353.wav",
        {
            "spk-info.txt": "# voice-file name; age group; gender; accent\n\nSSB0005\tB\tfemale\tnorth\n",
            "train/content.txt": "SSB00050001.wav\t你 ni3 去 qu4 哪儿 nar3\n",
            "test/content.txt": "SSB00050353.wav\t绿 lv4 色 se4\n",
        },
    )
    assert described(root) == [
        ("SSB00050353.wav", "SSB0005", "f", "zh", "test", "绿色"),
        ("SSB00050001.wav", "SSB0005", "f", "zh", "train", "你去哪儿"),
    ]


def test_thchs30_counts_each_recording_once(tree):
    root = tree(
        "data/A11_0.wav",
        "data/D4_750.wav",
        "train/A11_0.wav",
        "test/D4_750.wav",
        {
            "data/A11_0.wav.trn": "绿 是 春天\nlv4 shi4 chun1 tian1\nl v4 sh ix4\n",
            "data/D4_750.wav.trn": "东北\ndong1 bei3\nd ong1 b ei3\n",
            "train/A11_0.wav.trn": "../data/A11_0.wav.trn\n",
            "test/D4_750.wav.trn": "../data/D4_750.wav.trn\n",
        },
    )
    expected = [
        ("A11_0.wav", "A11", "", "zh", "train", "绿是春天"),
        ("D4_750.wav", "D4", "", "zh", "test", "东北"),
    ]
    assert described(root) == described(root / "data") == expected
    assert described(root / "test") == expected[1:]


def test_librispeech(tree):
    root = tree(
        "LibriSpeech/train-clean-100/19/198/19-198-0000.flac",
        "LibriSpeech/dev-other/116/288045/116-288045-0000.flac",
        {
            "LibriSpeech/SPEAKERS.TXT": ";ID |SEX| SUBSET\n19   | F | train-clean-100 | |A|B\n116 | M |",
            "LibriSpeech/train-clean-100/19/198/19-198.trans.txt": "19-198-0000 IT'S CHAPTER ONE\n",
            "LibriSpeech/dev-other/116/288045/116-288045.trans.txt": "116-288045-0000 THE END\n",
        },
    )
    train = [("19-198-0000.flac", "19", "f", "en", "train-clean-100", "IT'S CHAPTER ONE")]
    assert described(root) == [("116-288045-0000.flac", "116", "m", "en", "dev-other", "THE END"), *train]
    assert described(root, split="train") == described(root / "LibriSpeech/train-clean-100/19") == train


@pytest.mark.parametrize(
    ("listed", "sounds"),
    [
        ("225", ["wav48/p225/p225_001.wav"]),
        ("p225", [f"wav48_silence_trimmed/p225/p225_001_mic{n}.flac" for n in (1, 2)]),
    ],
)
def test_vctk(tree, listed, sounds):
    info = f"ID  AGE  GENDER  ACCENTS  REGION\n{listed}  23  F    English    Southern  England\n"
    root = tree(*sounds, {"speaker-info.txt": info, "txt/p225/p225_001.txt": "Please call.\n"})
    assert described(root) == [(sounds[0].split("/")[-1], "p225", "f", "en", "", "Please call.")]


def test_several_arctic_voices(tree):
    for voice in ("bdl", "slt"):
        root = tree(
            f"cmu_us_{voice}_arctic/wav/arctic_a0001.wav",
            f"cmu_us_{voice}_arctic/orig/arctic_a0001.wav",
            {f"cmu_us_{voice}_arctic/etc/txt.done.data": '( arctic_a0001 "Say \\"yes\\" (twice)." )\n'},
        )
    assert described(root) == [
        ("arctic_a0001.wav", voice, "", "en", "", 'Say "yes" (twice).') for voice in ("bdl", "slt")
    ]


def test_ljspeech_takes_the_normalised_text_and_has_no_quoting(tree):
    rows = 'LJ001-0001|"In 1813, he|"In eighteen thirteen, he\nLJ001-0002|left."|\n'
    root = tree("wavs/LJ001-0001.wav", "wavs/LJ001-0002.wav", {"metadata.csv": rows})
    assert described(root) == [
        ("LJ001-0001.wav", "LJ", "f", "en", "", '"In eighteen thirteen, he'),
        ("LJ001-0002.wav", "LJ", "f", "en", "", 'left."'),
    ]
    assert described(root / "metadata.csv") == described(root)


def test_a_voice_that_copies_ljspeech_is_not_taken_for_english(tree):
    root = tree("wavs/1.wav", {"metadata.csv": "1|你好\n2|再见\nthree\n"})
    utterances, problems = scan_corpus(root, language="zh")
    assert [(u.speaker, u.text) for u in utterances] == [("corpus", "你好")]
    assert [problem.kind for problem in problems] == ["bad row", "missing audio"]


def test_common_voice(tree):
    header = "client_id\tpath\tsentence_id\tsentence\tup_votes\tage\tgender\taccents\tlocale\tsegment\n"
    rows = [f'c{n}\tcv_{n}.mp3\tf00\t"第{n}句\t2\t\tfemale_feminine\t\tzh-CN\t\n' for n in range(3)]
    folder = "cv-corpus-17.0/zh-CN"
    root = tree(
        *(f"{folder}/clips/cv_{n}.mp3" for n in range(3)),
        {
            f"{folder}/validated.tsv": header + rows[0] + rows[1],
            f"{folder}/test.tsv": header + rows[1],
            f"{folder}/train.tsv": header,
            f"{folder}/invalidated.tsv": header + rows[2],
        },
    )
    assert described(root) == [
        ("cv_1.mp3", "c1", "f", "zh", "test", '"第1句'),
        ("cv_0.mp3", "c0", "f", "zh", "validated", '"第0句'),
    ]
    assert [row[0] for row in described(root / folder / "invalidated.tsv")] == ["cv_2.mp3"]


def test_kaldi_segments(tree):
    root = tree(
        "audio/long one.wav",
        {
            "data/train/wav.scp": "rec audio/long one.wav\n",
            "data/train/segments": "a-1 rec 0.0 1.5\na-2 rec 1.5 -1\n",
            "data/train/text": "a-1 [noise] 你 好\na-2 GOOD <unk> BYE\n",
            "data/train/utt2spk": "a-1 a\na-2 a\n",
            "data/train/spk2gender": "a m\n",
        },
    )
    for path in (root, root / "data/train", root / "data/train/wav.scp"):
        assert [(u.name, u.path, u.start, u.end, u.text, u.gender, u.split) for u in load_corpus(path)] == [
            ("a/a-1", root / "audio/long one.wav", 0.0, 1.5, "你好", "m", "train"),
            ("a/a-2", root / "audio/long one.wav", 1.5, None, "GOOD BYE", "m", "train"),
        ]


def test_kaldi_commands_are_reported_and_never_run(tree, tmp_path):
    witness = tmp_path / "ran"
    root = tree(
        "a.wav", {"wav.scp": f"a a.wav\nb touch {witness} |\nc wav.ark:17\n", "text": "a hi\nd lost\n"}
    )
    utterances, problems = scan_corpus(root)
    assert [u.text for u in utterances] == ["hi"]
    causes = ("never runs", "Kaldi archive", "no recording")
    assert all(cause in problem.detail for cause, problem in zip(causes, problems, strict=True))
    assert not witness.exists()
