"""The results of each further study as the contents of its blocks, which are blank until it is run."""
