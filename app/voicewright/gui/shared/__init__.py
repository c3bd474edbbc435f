"""What every page builds on: the open project, jobs, sound, colours and common widgets."""
