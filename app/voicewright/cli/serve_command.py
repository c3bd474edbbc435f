"""The `serve` command, for the studio and the player alike."""

from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.terminal import warn


def serve(
    files: Annotated[list[Path], typer.Argument(metavar="VOICE_FILE...", help="The voices.")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8765,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets other computers in.")
    ] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A further name by which the server may be reached."),
    ] = None,
) -> None:
    """Speak for other programs at /v1/audio/speech, and serve a page to type into."""
    from voicewright.workflow.players.server import SpeechServer, listen
    from voicewright.workflow.synthesis.voice_file import open_voice_file

    with listen(host, port) as listener, suppress(KeyboardInterrupt):
        server = SpeechServer(list(map(open_voice_file, files)), [host, *(allow_host or ())])
        bound, port = listener.getsockname()[:2]
        address = ip_address(bound)
        if not address.is_loopback:
            warn("Anyone who can reach this computer can use the voices. There is no password.")
        shown = "localhost" if address.is_unspecified else f"[{bound}]" if ":" in bound else bound
        print(f"Serving at http://{shown}:{port}/ until you press Ctrl+C.", flush=True)
        server.run(listener)
