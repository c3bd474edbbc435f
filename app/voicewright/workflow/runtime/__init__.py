"""The worker process, progress, threads and safe output files, which every stage uses."""
