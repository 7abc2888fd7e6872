"""Cross-lingual speaker adaptation for HSMM speech synthesis.

The names exported here are the public API, and keep working from release to release. Everything in the
sub-packages is there to be read, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from clsa.api.adapt import adapt as adapt
    from clsa.api.align import align as align
    from clsa.api.demo import demo as demo
    from clsa.api.evaluate import evaluate as evaluate
    from clsa.api.speak import speak as speak
    from clsa.api.speak import speak_lines as speak_lines
    from clsa.api.speak import synthesise as synthesise
    from clsa.api.train import train as train
    from clsa.model.voice import Voice as Voice
    from clsa.model.voice_file import load_voice as load_voice
    from clsa.runtime.errors import ClsaError as ClsaError

# Loaded on first use: speaking a sentence must not wait for JAX or MLflow.
_HOMES = {
    "ClsaError": "runtime.errors",
    "Voice": "model.voice",
    "adapt": "api.adapt",
    "align": "api.align",
    "demo": "api.demo",
    "evaluate": "api.evaluate",
    "load_voice": "model.voice_file",
    "speak": "api.speak",
    "speak_lines": "api.speak",
    "synthesise": "api.speak",
    "train": "api.train",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'clsa' has no attribute {name!r}")
    return getattr(import_module(f"clsa.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
