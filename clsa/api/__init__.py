"""The public functions, one file per verb. `clsa` exports them."""
