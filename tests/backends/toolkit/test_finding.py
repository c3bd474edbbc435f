import os

import pytest

from support.toolkits import hide_toolkits
from voicewright_backends.toolkit.finding import (
    PRODUCTS,
    MissingToolkitError,
    Toolkit,
    ToolkitKind,
    find,
)


@pytest.fixture(autouse=True)
def _none_installed(monkeypatch, tmp_path):
    hide_toolkits(monkeypatch, tmp_path)


def install(folder, *kinds):
    folder.mkdir(parents=True)
    for kind in kinds:
        for name in PRODUCTS[kind].programs:
            Toolkit(kind, folder).program(name).touch(0o755)
    return folder


def test_a_setting_comes_before_the_variable_and_that_before_the_path(monkeypatch, tmp_path):
    chosen, named, on_path = (
        install(tmp_path / n / "bin", ToolkitKind.HTK) for n in ("a b", "ب", "c")
    )
    monkeypatch.setenv("PATH", os.pathsep.join([str(tmp_path), str(on_path)]))
    assert find(ToolkitKind.HTK).folder == on_path
    monkeypatch.setenv("HTK_BIN", str(named))
    assert find(ToolkitKind.HTK).folder == named
    assert find(ToolkitKind.HTK, chosen.parent).folder == chosen


def test_hts_serves_as_htk_but_htk_is_not_hts(monkeypatch, tmp_path):
    with pytest.raises(MissingToolkitError, match=r"plain lacks HSMMAlign.*hts\.sp\.nitech"):
        find(ToolkitKind.HTS, install(tmp_path / "plain", ToolkitKind.HTK))
    monkeypatch.setenv("HTS_BIN", str(install(tmp_path / "both", ToolkitKind.HTK, ToolkitKind.HTS)))
    assert find(ToolkitKind.HTK).folder == find(ToolkitKind.HTS).folder == tmp_path / "both"


def test_a_wrong_setting_is_reported_and_not_passed_over(monkeypatch, tmp_path):
    monkeypatch.setenv("HTK_BIN", str(install(tmp_path / "good", ToolkitKind.HTK)))
    with pytest.raises(MissingToolkitError, match="gone is not a folder"):
        find(ToolkitKind.HTK, tmp_path / "gone")


def test_the_current_folder_is_never_searched(monkeypatch, tmp_path):
    monkeypatch.chdir(install(tmp_path / "project", ToolkitKind.HTK))
    monkeypatch.setenv("PATH", os.pathsep.join([".", ""]))
    with pytest.raises(MissingToolkitError, match="Register"):
        find(ToolkitKind.HTK)
