"""One small writer for each kind of file, and the safe writing of a set of them. Private."""
