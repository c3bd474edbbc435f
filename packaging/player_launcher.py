"""The frozen player's entry point."""

from frozen_environment import restore_environment
from voicewright.cli.player import main

if __name__ == "__main__":
    restore_environment()
    main()
