"""Measuring the spectrum, pitch or length of a voice's training examples, to find outliers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from voicewright.evaluation.outliers import OutlierScore, PhoneCentres, outlier_scores
from voicewright.formats.voice_folder import VoiceReport
from voicewright.project.corpus import Take
from voicewright.workflow.diagnosis.results import Aspect
from voicewright.workflow.diagnosis.training_examples import PhoneInstance
from voicewright.workflow.runtime.workspace import recording_of
from voicewright_backends.contracts import Array, RecordingError
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.pitch import ANY_SPEAKER, PitchRange, track_f0
from voicewright_backends.signal.scoring_analysis import FRAME_SHIFT_S, envelope, scoring_coding

# Reading audio is slow, so only this many examples are measured: those of most unusual length.
_MAX_MEASURED = 400
# The number of each phone's examples that serve as its reference.
_REFERENCES = 20
_MARGIN_FRAMES = 5
# The level and the broad shape of the spectrum, which is where a wrong label shows.
_COEFFICIENTS = 13
# Being voiced where the others are not, or the reverse, counts as this many semitones.
_VOICING_SEMITONES = 6


class OutlierScorer:
    """Scores training examples as outliers. Their measurements are cached between calls."""

    def __init__(self, report: VoiceReport, items: Sequence[PhoneInstance]) -> None:
        self._coding = scoring_coding(report.sample_rate)
        self._range = PitchRange(
            float(np.clip(report.figures.get("f0_floor_hz", ANY_SPEAKER.floor_hz), 45, 250)),
            float(np.clip(report.figures.get("f0_ceiling_hz", ANY_SPEAKER.ceiling_hz), 260, 900)),
        )
        self._rows: dict[tuple[Aspect, str, float], Array] = {}
        # Keys are hashes, so their order gives a fair sample from few recordings.
        self._references: list[PhoneInstance] = []
        seen: Counter[str] = Counter()
        for item in sorted(items, key=lambda item: item.recording.key):
            seen[item.phone] += 1
            if seen[item.phone] <= _REFERENCES:
                self._references.append(item)

    def score(
        self, items: Sequence[PhoneInstance], phone: str, aspect: Aspect, takes: Mapping[str, Take]
    ) -> dict[int, OutlierScore]:
        """Score the `items` that can be measured, by index. `takes` are the project's, by key.

        The spectrum is compared with every phone's centre. Pitch and length are compared with the
        other items, and if these are few, with further examples of `phone` too.
        """
        lengths = np.log([item.length_s for item in items])
        order = np.argsort(-np.abs(lengths - np.median(lengths)), kind="stable").tolist()
        limit = None if aspect is Aspect.LENGTH else _MAX_MEASURED
        chosen = {n: items[n] for n in order[:limit]}
        others = self._references
        if aspect is not Aspect.SOUND:
            keys = {_key(aspect, item) for item in items}
            others = [p for p in others if p.phone == phone and _key(aspect, p) not in keys]
            others = others[: max(_REFERENCES - len(items), 0)]
        self._measure([*chosen.values(), *others], aspect, takes)
        rows = {n: self._rows[k] for n, p in chosen.items() if (k := _key(aspect, p)) in self._rows}
        others = [item for item in others if _key(aspect, item) in self._rows]
        reference = np.array([self._rows[_key(aspect, item)] for item in others])
        if not rows or (aspect is Aspect.SOUND and not others):
            return {}
        if aspect is Aspect.SOUND:
            centres = PhoneCentres(reference, [item.phone for item in others])
            return {n: s for n, row in rows.items() if (s := centres.score(row, items[n].phone))}
        own = np.array(list(rows.values()))
        scores = outlier_scores(own, reference.reshape(-1, own.shape[1]))
        if aspect is Aspect.LENGTH:
            scores = [s._replace(distance=100 * float(np.expm1(s.distance))) for s in scores]
        return dict(zip(rows, scores, strict=True))

    def _measure(
        self, items: Sequence[PhoneInstance], aspect: Aspect, takes: Mapping[str, Take]
    ) -> None:
        new = {key: item for item in items if (key := _key(aspect, item)) not in self._rows}
        if aspect is Aspect.LENGTH:
            self._rows |= {key: np.log([item.length_s]) for key, item in new.items()}
            return
        measure = self._spectrum if aspect is Aspect.SOUND else self._pitch
        rate = self._coding.sample_rate
        margin = round(_MARGIN_FRAMES * FRAME_SHIFT_S * rate)
        for take, keys in groupby(sorted(new), lambda key: takes.get(key[1])):
            if take is None:
                continue
            try:
                samples = np.pad(load_normalised(recording_of("", take), rate), margin, "reflect")
            except RecordingError:
                continue
            for key in keys:
                start, end = (round(time_s * rate) for time_s in new[key].span_s)
                if len(part := samples[start : end + 2 * margin]) > 2 * margin:
                    self._rows[key] = measure(part)

    def _spectrum(self, samples: Array) -> Array:
        """Return each third's mean mel-cepstrum. A fixed F0 is good enough for the smoothing."""
        f0_hz = np.sqrt(self._range.floor_hz * self._range.ceiling_hz)
        count = int(len(samples) / self._coding.sample_rate / FRAME_SHIFT_S) + 1
        frames = np.arange(count)[_MARGIN_FRAMES:-_MARGIN_FRAMES]
        mcep = envelope(samples, self._coding, np.full(len(frames), f0_hz), frames)
        thirds = np.repeat(mcep[:, :_COEFFICIENTS], 3, axis=0).reshape(3, len(mcep), -1)
        return np.asarray(thirds.mean(axis=1).ravel())

    def _pitch(self, samples: Array) -> Array:
        rate, shift_ms = self._coding.sample_rate, self._coding.frame_shift_ms
        f0_hz = track_f0(samples, rate, self._range, frame_shift_ms=shift_ms)
        f0_hz = f0_hz[_MARGIN_FRAMES:-_MARGIN_FRAMES]
        semitones = 12 * np.log2(np.median(f0_hz[f0_hz > 0])) if f0_hz.any() else np.nan
        return np.array([semitones, _VOICING_SEMITONES * np.mean(f0_hz > 0)])


def _key(aspect: Aspect, item: PhoneInstance) -> tuple[Aspect, str, float]:
    return aspect, item.recording.key, item.span_s[0]
