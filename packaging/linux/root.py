"""A clean Debian system in a chroot, with an ordinary user in it."""

import shutil
from pathlib import Path

from places import WORK, heading, run

HOME = "/home/linguist"
_USER = 1000
_PATH = "PATH=/usr/sbin:/usr/bin:/sbin:/bin"


class Root:
    """A fresh chroot. Each command gets its own mount namespace, so no mount is left behind."""

    def __init__(self, suite: str) -> None:
        base, self.folder = WORK / f"debian-{suite}", WORK / "root"
        if not base.exists():
            heading(f"Installing Debian {suite}, once")
            partial = WORK / "debian-unfinished"
            shutil.rmtree(partial, ignore_errors=True)
            with (WORK / "debootstrap.log").open("wb") as log:
                run(
                    "unshare",
                    "--mount",
                    "debootstrap",
                    "--variant=minbase",
                    suite,
                    partial,
                    stdout=log,
                )
            partial.rename(base)
        shutil.rmtree(self.folder, ignore_errors=True)
        run("cp", "--archive", "--reflink=auto", base, self.folder)
        shutil.copyfile("/etc/resolv.conf", self.path("/etc/resolv.conf"))
        self.path("/dev/shm").chmod(0o1777)
        self.administer("useradd", "--create-home", f"--uid={_USER}", Path(HOME).name)

    def path(self, inside: str) -> Path:
        return self.folder / inside.lstrip("/")

    def administer(self, *command: str) -> None:
        with (WORK / "root.log").open("ab") as log:
            run(*self._enter(), "DEBIAN_FRONTEND=noninteractive", *command, stdout=log)

    def as_user(self, *command: str, **variables: str) -> list[str]:
        """Return the command line that runs `command` as the user, with only these variables."""
        user = self._enter(f"--setuid={_USER}", f"--setgid={_USER}", f"--wd={HOME}")
        settings = {"HOME": HOME, "LANG": "C.UTF-8", **variables}
        # On its own, env would take a program whose path holds "=" for one more variable.
        start = ("sh", "-c", 'exec "$@"', "sh")
        return [*user, *(f"{name}={value}" for name, value in settings.items()), *start, *command]

    def _enter(self, *options: str) -> list[str]:
        return ["unshare", "--mount-proc", f"--root={self.folder}", *options, "env", "-i", _PATH]
