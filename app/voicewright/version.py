"""The installed version. The studio and the player are two distributions of these packages."""

from importlib.metadata import PackageNotFoundError, version


def installed_version() -> str:
    try:
        return version("voicewright")
    except PackageNotFoundError:
        return version("voicewright-player")
