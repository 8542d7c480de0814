"""Many sites at once: finding them, running them side by side, and resuming."""
