"""The project's setting of how many HMM states the aligner gives each phone."""

import json
from collections.abc import Mapping

from voicewright.errors import VoicewrightError
from voicewright.project.project import Project
from voicewright.workflow.state.front_end import pack_of

DEFAULT_STATES, MAX_STATES = 3, 7
_SETTING = "aligner states"


def states_of(project: Project) -> dict[str, int]:
    """Return the state count of each phone that does not have the default number."""
    return dict(json.loads(project.setting(_SETTING) or "{}"))


def set_states(project: Project, changes: Mapping[str, int]) -> None:
    phone_set, states = pack_of(project).phone_set, states_of(project)
    for symbol, count in changes.items():
        if not 1 <= count <= MAX_STATES:
            raise VoicewrightError(
                f"“{symbol}” cannot have {count} states. Give it from 1 to {MAX_STATES}."
            )
        states[phone_set.sound(symbol).phone] = count
    unusual = {phone: count for phone, count in states.items() if count != DEFAULT_STATES}
    project.put_setting(_SETTING, json.dumps(unusual, sort_keys=True))
