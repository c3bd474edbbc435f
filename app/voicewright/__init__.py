"""Voicewright. Every module is internal: the public interface is the command line."""
