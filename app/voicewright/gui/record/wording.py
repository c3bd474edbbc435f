"""Findings and faults as sentences that tell the operator what to do."""

from PySide6.QtCore import QCoreApplication

from voicewright.recording.capture import Fault
from voicewright.recording.checks import Finding, Flaw


class _Words:
    """Gives the sentences below a context for translation."""

    @staticmethod
    def tr(text: str) -> str:
        return QCoreApplication.translate("_Words", text)

    def finding(self, flaw: Flaw, rises: bool) -> str:
        return {
            Flaw.NO_SPEECH: self.tr("No speech was heard. Check the microphone and its channel."),
            Flaw.CLIPPED: self.tr("Clipped at {value:.1f} s. Turn the input gain down."),
            Flaw.NEAR_CLIPPING: self.tr("Peaks reach {value:.0f} dB. Turn the gain down a little."),
            Flaw.QUIET: self.tr("Too quiet ({value:.0f} dB). Move closer, or turn the gain up."),
            Flaw.NOISY: self.tr("Noisy: the speech is only {value:.0f} dB above the room."),
            Flaw.EARLY_START: self.tr("No silence at the start. Wait for the green light."),
            Flaw.CUT_OFF: self.tr("No silence at the end: the last word may be cut off."),
            Flaw.DROPOUT: self.tr("The sound drops out at {value:.1f} s. Close other programs."),
            Flaw.INTERRUPTED: self.tr("This take was interrupted. Listen before you accept it."),
            Flaw.LOUDNESS: self.tr("{size:.0f} dB louder than earlier takes.")
            if rises
            else self.tr("{size:.0f} dB softer than earlier takes."),
            Flaw.PITCH: self.tr("{size:.1f} semitones higher than earlier takes.")
            if rises
            else self.tr("{size:.1f} semitones lower than earlier takes."),
            Flaw.SPEED: self.tr("{size:.0f}% faster than earlier takes.")
            if rises
            else self.tr("{size:.0f}% slower than earlier takes."),
            Flaw.MISREAD: self.tr(
                "It may be misread near “{word}”. Retake it, or correct the text."
            ),
            Flaw.MUTED: self.tr(
                "The microphone gives pure silence. Unmute it, and let this program use it in the "
                "system's privacy settings."
            ),
            Flaw.NOISY_ROOM: self.tr(
                "The room is noisy ({value:.0f} dB). Stop fans; shut windows."
            ),
            Flaw.HUM: self.tr("Mains hum at {value:.0f} Hz. Move cables away from power supplies."),
        }[flaw]

    def fault(self, fault: Fault, kept: bool) -> str:
        said = {
            Fault.UNPLUGGED: self.tr(
                "The microphone has stopped, or was unplugged. Plug it in and start a session."
            ),
            Fault.OVERFLOW: self.tr(
                "The computer fell behind and lost some sound, so the take was stopped. Close "
                "other programs and record it again."
            ),
            Fault.DISK_FULL: self.tr("The disk is full, so the take was stopped. Free some space."),
            Fault.DISK_FAILED: self.tr(
                "The disk cannot be written to. Check that it is connected."
            ),
            Fault.TOO_LONG: self.tr("The take was stopped after ten minutes."),
        }[fault]
        return f"{said} {self.tr('What was captured is kept.')}" if kept else said


def finding_text(finding: Finding) -> str:
    sentence = _Words().finding(finding.flaw, finding.value > 0)
    return sentence.format(value=finding.value, size=abs(finding.value), word=finding.word)


def fault_text(fault: Fault, *, kept: bool) -> str:
    return _Words().fault(fault, kept)
