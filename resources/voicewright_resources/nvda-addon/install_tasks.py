"""NVDA runs this when the add-on is installed. It says so if the player is missing."""

import importlib.util
from pathlib import Path

import wx


def onInstall() -> None:
    path = next(Path(__file__).parent.glob("synthDrivers/*/child.py"))
    spec = importlib.util.spec_from_file_location("voicewright_addon_player", path)
    assert spec and spec.loader
    spec.loader.exec_module(player := importlib.util.module_from_spec(spec))
    if not player.find_player():
        wx.CallAfter(wx.MessageBox, player.MISSING, "Voicewright")
