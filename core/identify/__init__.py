"""Tell which national grid a layer is in, by its distances to a trusted reference layer."""
