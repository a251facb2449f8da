"""What runs a loop: the driver and its two engines, the stores that hold its state, and threads and clusters."""
