"""Files in and out: text, tables, audio, labels and corpus folders."""
