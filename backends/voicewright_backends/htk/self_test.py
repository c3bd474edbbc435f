"""The self-test of an HTK installation: a tiny alignment that runs every program we need."""

import numpy as np

from voicewright_backends.contracts import Slot, Transcript, Workspace
from voicewright_backends.htk.aligner import HtkAligner
from voicewright_backends.toolkit.error_messages import ToolkitError
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.tones import PAUSE, TIMEOUT_S, tone_corpus

_TOLERANCE_S = 0.05


def check_htk(toolkit: Toolkit, workspace: Workspace) -> None:
    """Raise unless the toolkit finds the boundaries between some tones."""
    ends_s, transcripts = {}, []
    for item in tone_corpus():
        ends_s[item.recording.name] = ends = tuple(segment.end_s for segment in item.segments)
        slots = tuple(Slot(((segment.phone,),)) for segment in item.segments)
        transcripts.append(Transcript(item.recording, slots, ends))
    aligner = HtkAligner(toolkit, timeout_s=TIMEOUT_S)
    result = aligner.align(transcripts, pause=PAUSE, workspace=workspace)
    errors_s = [
        abs(slot.edges_s[-1] - ends_s[name][slot.slot])
        for name, alignment in result.alignments.items()
        for slot in alignment.slots
    ]
    if result.rejected or np.median(errors_s) > _TOLERANCE_S:
        raise ToolkitError(
            "HTK runs, but aligns a simple test wrongly. Build or download it again."
        )
