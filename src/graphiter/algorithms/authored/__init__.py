"""What `@algorithm` makes of a user's generator: the run, how its arguments are read, and its state in labels."""
