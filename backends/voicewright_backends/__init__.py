"""Aligners, trainers and voices. Internal: the public interface is the command line."""
