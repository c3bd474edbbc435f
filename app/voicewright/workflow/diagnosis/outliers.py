"""Listening again to a voice's training examples, to find the odd ones."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from voicewright.evaluation.outliers import Oddness, PhoneCentres, among_fellows
from voicewright.formats.voice_folder import VoiceReport
from voicewright.project.corpus import Take
from voicewright.workflow.diagnosis.explanation import Aspect
from voicewright.workflow.diagnosis.training_examples import PhoneInstance
from voicewright.workflow.runtime.workspace import recording_of
from voicewright_backends.contracts import Array, RecordingError
from voicewright_backends.signal.level import prepared
from voicewright_backends.signal.pitch import ANY_SPEAKER, PitchRange, track_f0
from voicewright_backends.signal.scoring_analysis import FRAME_SHIFT_S, envelope, yardstick_for

# Each example's audio has to be read, so of more than this, those of the oddest length are.
_MOST_MEASURED = 400
# This many of a phone's examples tell what is usual for it.
_TYPICAL = 20
_MARGIN_FRAMES = 5
# The level and the broad shape of the spectrum, which is where a wrong label shows.
_COEFFICIENTS = 13
# Being voiced where the others are not, or the reverse, counts as this many semitones.
_VOICING_SEMITONES = 6


class OutlierScorer:
    """Measures are kept from one question to the next. `takes` are the project's, by key."""

    def __init__(self, report: VoiceReport, places: Sequence[PhoneInstance]) -> None:
        self._coding = yardstick_for(report.sample_rate)
        self._range = PitchRange(
            float(np.clip(report.figures.get("f0_floor_hz", ANY_SPEAKER.floor_hz), 45, 250)),
            float(np.clip(report.figures.get("f0_ceiling_hz", ANY_SPEAKER.ceiling_hz), 260, 900)),
        )
        self._rows: dict[tuple[Aspect, str, float], Array] = {}
        # Keys are hashes, so their order gives a fair sample from few recordings.
        self._typical: list[PhoneInstance] = []
        seen: Counter[str] = Counter()
        for place in sorted(places, key=lambda place: place.recording.key):
            seen[place.phone] += 1
            if seen[place.phone] <= _TYPICAL:
                self._typical.append(place)

    def of(
        self, places: Sequence[PhoneInstance], phone: str, aspect: Aspect, takes: Mapping[str, Take]
    ) -> dict[int, Oddness]:
        """Judge those of `places` that can be measured, by their number.

        The sound is set against every phone's. Pitch and length are set against the other places,
        and if these are few, against examples of `phone` too.
        """
        lengths = np.log([place.length_s for place in places])
        order = np.argsort(-np.abs(lengths - np.median(lengths)), kind="stable").tolist()
        chosen = {
            n: places[n] for n in order[: None if aspect is Aspect.LENGTH else _MOST_MEASURED]
        }
        others = self._typical
        if aspect is not Aspect.SOUND:
            keys = {_key(aspect, place) for place in places}
            others = [p for p in others if p.phone == phone and _key(aspect, p) not in keys]
            others = others[: max(_TYPICAL - len(places), 0)]
        self._measure([*chosen.values(), *others], aspect, takes)
        rows = {n: self._rows[k] for n, p in chosen.items() if (k := _key(aspect, p)) in self._rows}
        others = [place for place in others if _key(aspect, place) in self._rows]
        beside = np.array([self._rows[_key(aspect, place)] for place in others])
        if not rows or (aspect is Aspect.SOUND and not others):
            return {}
        if aspect is Aspect.SOUND:
            centres = PhoneCentres(beside, [place.phone for place in others])
            return {
                n: odd for n, row in rows.items() if (odd := centres.judge(row, places[n].phone))
            }
        own = np.array(list(rows.values()))
        judged = among_fellows(own, beside.reshape(-1, own.shape[1]))
        if aspect is Aspect.LENGTH:
            judged = [odd._replace(distance=100 * float(np.expm1(odd.distance))) for odd in judged]
        return dict(zip(rows, judged, strict=True))

    def _measure(
        self, places: Sequence[PhoneInstance], aspect: Aspect, takes: Mapping[str, Take]
    ) -> None:
        new = {key: place for place in places if (key := _key(aspect, place)) not in self._rows}
        if aspect is Aspect.LENGTH:
            self._rows |= {key: np.log([place.length_s]) for key, place in new.items()}
            return
        rate = self._coding.sample_rate
        margin = round(_MARGIN_FRAMES * FRAME_SHIFT_S * rate)
        for take, keys in groupby(sorted(new), lambda key: takes.get(key[1])):
            if take is None:
                continue
            try:
                samples = np.pad(prepared(recording_of("", take), rate), margin, "reflect")
            except RecordingError:
                continue
            for key in keys:
                start, end = (round(time_s * rate) for time_s in new[key].span_s)
                if len(part := samples[start : end + 2 * margin]) > 2 * margin:
                    self._rows[key] = (
                        self._sound(part) if aspect is Aspect.SOUND else self._pitch(part)
                    )

    def _sound(self, samples: Array) -> Array:
        """Return the mean spectrum of each third. One F0 for all is near enough to smooth it."""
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
        height = 12 * np.log2(np.median(f0_hz[f0_hz > 0])) if f0_hz.any() else np.nan
        return np.array([height, _VOICING_SEMITONES * np.mean(f0_hz > 0)])


def _key(aspect: Aspect, place: PhoneInstance) -> tuple[Aspect, str, float]:
    return aspect, place.recording.key, place.span_s[0]
