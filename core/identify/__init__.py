"""Which national grid a layer is in, by its distances to a layer that is trusted."""
