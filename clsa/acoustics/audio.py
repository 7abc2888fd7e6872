"""Audio files in and out: any common format becomes mono samples at one rate."""

import json
import math
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import soundfile

from clsa.runtime.arrays import Floats
from clsa.runtime.errors import ClsaError
from clsa.runtime.files import PathLike, atomic_path

_FFMPEG_SUFFIXES = frozenset({".aac", ".amr", ".m4a", ".mp4", ".webm", ".wma"})
AUDIO_SUFFIXES = _FFMPEG_SUFFIXES | {
    ".aif", ".aifc", ".aiff", ".au", ".caf", ".flac", ".mp3", ".oga", ".ogg", ".opus", ".sph", ".w64", ".wav",
}  # fmt: skip
MAX_SECONDS = 2 * 3600
MIN_SAMPLE_RATE, MAX_SAMPLE_RATE = 4_000, 384_000
SYNTHETIC_MARK = "Synthetic speech, made by clsa"

_BLOCK_SAMPLES = 2**19
_DECODE_ONCE_SAMPLES = 2**22
_UNKNOWN_FRAMES = 2**62
# Playlists and other formats that name further files are left out.
_FFMPEG_GUARDS = (
    *("-v", "error", "-protocol_whitelist", "file"),
    *("-format_whitelist", "aac,aiff,amr,asf,au,caf,flac,matroska,mov,mp3,nistsphere,ogg,w64,wav"),
)


@dataclass(frozen=True)
class _Source:
    """A file's header. `blocks(first, count)` yields those frames as (frames, channels) arrays."""

    rate: int
    channels: int
    seconds: float
    blocks: Callable[[int, int], Iterator[Floats]]


def read_audio(
    path: PathLike, sample_rate: int = 16000, start: float | None = None, end: float | None = None
) -> Floats:
    """Mono float64 samples with zero mean, at the level they were recorded. Times are in seconds."""
    source = _open(Path(path))
    first, count = _span(path, source, start, end)
    blocks: Callable[[], Iterable[Floats]] = partial(source.blocks, first, count)
    if (source.seconds * source.rate - first) * source.channels <= _DECODE_ONCE_SAMPLES:
        blocks = list(blocks()).copy
    frames, mean, covariance = _moments(path, blocks(), source)
    weights = _downmix_weights(covariance)
    # The offset goes first: the resampler would ring on the step that it makes at each end.
    mono: Iterable[Floats] = ((block - mean) @ weights for block in blocks())
    if source.rate != sample_rate:
        mono = _resampled(mono, source.rate, sample_rate)
    samples = np.empty(math.ceil(frames * sample_rate / source.rate) + 1)
    filled = 0
    for block in mono:
        samples[filled : filled + len(block)] = block
        filled += len(block)
    if not filled:
        raise ClsaError(f"{path}: holds no audio")
    return samples[:filled]


def audio_seconds(path: PathLike) -> float:
    """The length that the file's header declares."""
    return _open(Path(path)).seconds


def write_speech(path: PathLike, chunks: Iterable[np.ndarray], sample_rate: int) -> None:
    """Stream chunks of samples in [-1, 1] to a 16-bit WAV or FLAC file that is marked as synthetic."""
    suffix = Path(path).suffix.lower()
    if suffix in AUDIO_SUFFIXES - {".wav", ".flac"}:
        raise ClsaError(f"{path}: speech is written as .wav or .flac, not {suffix}")
    container = "FLAC" if suffix == ".flac" else "WAV"
    with atomic_path(path) as scratch:
        scratch.touch()  # libsndfile would not say why a folder cannot be written to.
        try:
            with soundfile.SoundFile(
                _native(scratch), "w", sample_rate, 1, "PCM_16", format=container
            ) as out:
                out.software, out.comment = "clsa", SYNTHETIC_MARK
                for chunk in chunks:
                    if not np.isfinite(chunk).all():
                        raise ClsaError(
                            f"{path}: not written, as the speech has samples that are not numbers"
                        )
                    out.write(np.clip(np.rint(chunk * 32768.0), -32768, 32767).astype(np.int16))
        except soundfile.LibsndfileError as error:
            raise ClsaError(f"{path}: cannot be written: {error.error_string} Is the disk full?") from error


def _span(path: PathLike, source: _Source, start: float | None, end: float | None) -> tuple[int, int]:
    """The first frame and the most frames to read. Some headers only estimate the length."""
    begin = start or 0.0
    if not (0 <= begin < math.inf and (end is None or begin < end)):
        raise ClsaError(f"{path}: {begin:g} s to {'the end' if end is None else f'{end:g} s'} is not a span")
    if begin and begin >= source.seconds:
        raise ClsaError(f"{path}: ends at {source.seconds:.2f} s, before the start asked for, {begin:g} s")
    stop = math.inf if end is None else end
    if min(stop, source.seconds) - begin > MAX_SECONDS:
        raise _too_long(path)
    first = round(begin * source.rate)
    return first, round(min(stop, begin + MAX_SECONDS + 1) * source.rate) - first


def _too_long(path: PathLike) -> ClsaError:
    return ClsaError(f"{path}: is longer than the limit of {MAX_SECONDS // 3600} hours; cut it into parts")


def _moments(path: PathLike, blocks: Iterable[Floats], source: _Source) -> tuple[int, Floats, Floats]:
    """The number of frames, the channels' means (C,) and their covariance (C, C)."""
    frames, total, products = 0, np.zeros(source.channels), np.zeros((source.channels,) * 2)
    for block in blocks:
        # Twice the range of 32-bit integers, which some tools store unscaled in float files.
        if not (np.abs(block) < 2.0**32).all():
            raise ClsaError(f"{path}: has samples that are not numbers (NaN or infinite)")
        frames += len(block)
        total += block.sum(axis=0)
        products += block.T @ block
    if not frames:
        raise ClsaError(f"{path}: holds no audio")
    if frames > MAX_SECONDS * source.rate:
        raise _too_long(path)
    mean = total / frames
    return frames, mean, products / frames - np.outer(mean, mean)


def _downmix_weights(covariance: Floats) -> Floats:
    """Average the channels that carry the same signal as the loudest, turning inverted ones over.

    A channel that is 10 dB weaker, or hardly correlated, would only add noise or a comb filter.
    """
    power = np.diag(covariance)
    loudest = int(np.argmax(power))
    shared = covariance[loudest]
    alike = (power > 0.1 * power[loudest]) & (shared**2 > 0.5 * power * power[loudest])
    weights = np.where(alike, np.sign(shared), 0.0)
    weights[loudest] = 1.0
    used = weights[weights != 0]
    return weights * used[0] / len(used)


def _resampled(blocks: Iterable[Floats], rate: int, new_rate: int) -> Iterator[Floats]:
    import soxr

    stream = soxr.ResampleStream(rate, new_rate, 1, dtype="float64", quality="HQ")
    yield from map(stream.resample_chunk, blocks)
    yield stream.resample_chunk(np.empty(0), last=True)


def _open(path: Path) -> _Source:
    try:
        if not path.is_file():
            raise ClsaError(f"{path}: {'is not a file' if path.exists() else 'no such file'}")
        with path.open("rb") as file:
            if not file.read(1):
                raise ClsaError(f"{path}: is an empty file")
    except OSError as error:
        raise ClsaError(f"{path}: cannot be read: {error.strerror or error}") from error
    source = _libsndfile_source(path) or _ffmpeg_source(path)
    if not MIN_SAMPLE_RATE <= source.rate <= MAX_SAMPLE_RATE:
        limits = f"{MIN_SAMPLE_RATE} to {MAX_SAMPLE_RATE} Hz"
        raise ClsaError(f"{path}: has a sample rate of {source.rate} Hz, outside {limits}")
    return source


def _native(path: Path) -> bytes | str:
    """soundfile fails on names that are not valid UTF-8, unless it is given their bytes."""
    return os.fsencode(path.absolute()) if os.name == "posix" else str(path)


class _Sequential(soundfile.SoundFile):
    """soundfile seeks after every read of a seekable file, and a seek costs an MP3 its next frames."""

    def seekable(self) -> bool:
        return False


def _libsndfile_source(path: Path) -> _Source | None:
    try:
        with _Sequential(_native(path)) as file:
            rate, channels, frames = file.samplerate, file.channels, file.frames
    except (soundfile.LibsndfileError, TypeError):  # TypeError: a .raw file has no header.
        return None
    if frames >= _UNKNOWN_FRAMES:
        return None

    def blocks(first: int, count: int) -> Iterator[Floats]:
        try:
            with _Sequential(_native(path)) as file:
                if first:
                    file.seek(first)
                size = _BLOCK_SAMPLES // channels
                while count and len(block := file.read(min(size, count), always_2d=True)):
                    count -= len(block)
                    yield block
        except soundfile.LibsndfileError as error:
            raise ClsaError(f"{path}: is damaged or cut short ({error.error_string})") from error

    return _Source(rate, channels, frames / rate, blocks)


def _ffmpeg_source(path: Path) -> _Source:
    ffmpeg, ffprobe = shutil.which("ffmpeg"), shutil.which("ffprobe")
    if not (ffmpeg and ffprobe):
        if path.suffix.lower() in _FFMPEG_SUFFIXES:
            raise ClsaError(f"{path}: reading {path.suffix} needs ffmpeg; install it, or convert to WAV")
        raise ClsaError(f"{path}: is not audio, is damaged, or is in a format that needs ffmpeg installed")
    opening = [*_FFMPEG_GUARDS, "-i", f"file:{path.absolute()}"]
    entries = ["-select_streams", "a:0", "-show_entries", "stream=sample_rate,channels:format=duration"]
    probe = subprocess.run(
        [ffprobe, *opening, *entries, "-of", "json"], stdin=subprocess.DEVNULL, capture_output=True
    )
    try:
        found = json.loads(probe.stdout)
        rate, channels = int(found["streams"][0]["sample_rate"]), int(found["streams"][0]["channels"])
        size = _BLOCK_SAMPLES // channels * channels * 4
    except (LookupError, ValueError, ZeroDivisionError) as error:
        raise ClsaError(f"{path}: is not audio, or is damaged") from error

    def blocks(first: int, count: int) -> Iterator[Floats]:
        trim = f"atrim=start_sample={first}:end_sample={first + count}"
        output = ["-map", "0:a:0", "-af", trim, "-ar", str(rate), "-ac", str(channels), "-f", "f32le", "-"]
        with (
            tempfile.TemporaryFile() as log,
            subprocess.Popen(
                [ffmpeg, *opening, *output], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log
            ) as decoder,
        ):
            while decoder.stdout and (raw := decoder.stdout.read(size)):
                yield np.frombuffer(raw, "<f4").reshape(-1, channels).astype(np.float64)
            if decoder.wait():
                log.seek(0)
                cause = log.readline(200).decode(errors="replace").strip()
                raise ClsaError(f"{path}: is damaged or cut short ({cause})")

    declared = found.get("format", {}).get("duration")
    # What a browser or a pipe recorded declares no length.
    seconds = float(declared) if declared else sum(map(len, blocks(0, (MAX_SECONDS + 1) * rate))) / rate
    return _Source(rate, channels, seconds, blocks)
