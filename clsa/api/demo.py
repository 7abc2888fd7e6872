"""The whole chain on the recordings that come with clsa."""

from dataclasses import dataclass
from pathlib import Path

from clsa.api.adapt import adapt
from clsa.api.evaluate import evaluate
from clsa.api.speak import speak
from clsa.runtime.files import PathLike

DEMO_CORPUS = Path(__file__).parents[1] / "data" / "demo"
_TEXT = "I only ever recorded Mandarin, and now I can speak English. What would you like me to say?"


@dataclass(frozen=True)
class Demo:
    """The English average voice before and after adaptation; MCD is against the speaker's own English."""

    voice: Path
    before: Path
    after: Path
    mcd_before_db: float
    mcd_after_db: float


def demo(out: PathLike = "runs/demo") -> Demo:
    """Adapt the English voice from a synthetic speaker's Mandarin, and write the results into the folder `out`."""
    folder = Path(out)
    voice = adapt(DEMO_CORPUS, "zh", "en", folder / "demo.voice")
    return Demo(
        voice=folder / "demo.voice",
        before=speak("en", _TEXT, folder / "before.wav"),
        after=speak(voice, _TEXT, folder / "after.wav"),
        mcd_before_db=evaluate("en", DEMO_CORPUS).mcd_db,
        mcd_after_db=evaluate(voice, DEMO_CORPUS).mcd_db,
    )
