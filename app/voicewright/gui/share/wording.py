"""What the Share page says of each audience, in the user's language."""

from typing import NamedTuple

from PySide6.QtCore import QCoreApplication

from voicewright.workflow.export.audience import Audience


class AudienceText(NamedTuple):
    title: str
    hint: str
    about: str
    action: str


def audience_texts() -> dict[Audience, AudienceText]:
    translate = QCoreApplication.translate
    return {
        Audience.PROGRAM: AudienceText(
            translate("Share", "A colleague or a program"),
            translate("Share", "Voicewright, the command line, Python"),
            translate(
                "Share",
                "You get one voice file. A colleague can import it into any project. It also "
                "speaks by itself, with the small Voicewright player or from a Python program.",
            ),
            translate("Share", "&Save the voice file…"),
        ),
        Audience.SPEECHD: AudienceText(
            translate("Share", "Screen reader users on Linux"),
            translate("Share", "Orca and Firefox, by Speech Dispatcher"),
            translate(
                "Share",
                "You get one voice file. Send it with the installer of the Voicewright player. One "
                "command then adds the voice to Orca, Firefox and other programs that speak.",
            ),
            translate("Share", "&Save the voice file…"),
        ),
        Audience.NVDA: AudienceText(
            translate("Share", "Screen reader users on Windows"),
            translate("Share", "NVDA"),
            translate(
                "Share",
                "You get an add-on for NVDA. Send it with the installer of the Voicewright player."
                "\n\nNVDA itself has not yet run these add-ons. Try yours before you send it.",
            ),
            translate("Share", "&Save the add-on…"),
        ),
        Audience.PIPER: AudienceText(
            translate("Share", "Phones and smart homes"),
            translate("Share", "Android, Home Assistant, Piper"),
            translate(
                "Share",
                "You get a folder with a model that Piper and sherpa-onnx play, with no part of "
                "Voicewright. Making it takes a minute or more.\n\nThe model has to learn how the "
                "studio reads text, and may pronounce some words differently. You are told how "
                "often.",
            ),
            translate("Share", "&Save the model…"),
        ),
        Audience.WEB: AudienceText(
            translate("Share", "A web page or a server"),
            translate("Share", "A page to type into; reading apps"),
            translate(
                "Share",
                "You get one voice file. With it the Voicewright player serves a page to type "
                "into, and speaks for programs that can use an OpenAI-compatible speech service.",
            ),
            translate("Share", "&Save the voice file…"),
        ),
        Audience.LISTENERS: AudienceText(
            translate("Share", "Listeners"),
            translate("Share", "A document read aloud"),
            translate(
                "Share",
                "You get one audio file of a whole text file or Word document. Anything that the "
                "voice cannot read is passed over, and listed for you.",
            ),
            translate("Share", "&Save the audio…"),
        ),
    }
