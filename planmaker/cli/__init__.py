"""The command line. Private: the commands are the interface, not these modules."""
