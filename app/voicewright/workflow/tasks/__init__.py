"""What the window runs in a child process, with one module for each page.

A task imports the engine only when it runs, so that the window itself never loads it.
"""
