"""Findings and faults as sentences that tell the operator what to do."""

from PySide6.QtCore import QCoreApplication

from voicewright.recording.capture import CaptureFault
from voicewright.recording.checks import Finding, Flaw


def tr(text: str) -> str:
    return QCoreApplication.translate("Booth", text)


def finding_text(finding: Finding) -> str:
    sentences = {
        Flaw.NO_SPEECH: tr("No speech was heard. Check the microphone and its channel."),
        Flaw.CLIPPED: tr("Clipped at {value:.1f} s. Turn the input gain down."),
        Flaw.NEAR_CLIPPING: tr("Peaks reach {value:.0f} dB. Turn the gain down a little."),
        Flaw.QUIET: tr("Too quiet ({value:.0f} dB). Move closer, or turn the gain up."),
        Flaw.NOISY: tr("Noisy: the speech is only {value:.0f} dB above the room."),
        Flaw.EARLY_START: tr("No silence at the start. Wait for the green light."),
        Flaw.CUT_OFF: tr("No silence at the end: the last word may be cut off."),
        Flaw.DROPOUT: tr("The sound drops out at {value:.1f} s. Close other programs."),
        Flaw.INTERRUPTED: tr("This take was interrupted. Listen before you accept it."),
        Flaw.LOUDNESS: tr("{size:.0f} dB softer than earlier takes."),
        Flaw.PITCH: tr("{size:.1f} semitones lower than earlier takes."),
        Flaw.SPEED: tr("{size:.0f}% slower than earlier takes."),
        Flaw.MISREAD: tr("It may be misread near “{word}”. Retake it, or correct the text."),
        Flaw.MUTED: tr(
            "The microphone gives pure silence. Unmute it, and let this program use it in the "
            "system's privacy settings."
        ),
        Flaw.NOISY_ROOM: tr("The room is noisy ({value:.0f} dB). Stop fans; shut windows."),
        Flaw.HUM: tr("Mains hum at {value:.0f} Hz. Move cables away from power supplies."),
    }
    if finding.value > 0:
        sentences[Flaw.LOUDNESS] = tr("{size:.0f} dB louder than earlier takes.")
        sentences[Flaw.PITCH] = tr("{size:.1f} semitones higher than earlier takes.")
        sentences[Flaw.SPEED] = tr("{size:.0f}% faster than earlier takes.")
    sentence = sentences[finding.flaw]
    return sentence.format(value=finding.value, size=abs(finding.value), word=finding.word)


def fault_text(fault: CaptureFault, *, take_saved: bool) -> str:
    sentence = {
        CaptureFault.UNPLUGGED: tr(
            "The microphone has stopped, or was unplugged. Plug it in and start a session."
        ),
        CaptureFault.OVERFLOW: tr(
            "The computer fell behind and lost some sound, so the take was stopped. Close "
            "other programs and record it again."
        ),
        CaptureFault.DISK_FULL: tr("The disk is full, so the take was stopped. Free some space."),
        CaptureFault.DISK_FAILED: tr("The disk cannot be written to. Check that it is connected."),
        CaptureFault.TOO_LONG: tr("The take was stopped after ten minutes."),
    }[fault]
    return f"{sentence} {tr('What was captured is kept.')}" if take_saved else sentence
