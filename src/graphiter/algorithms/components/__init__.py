"""Connected and strong components."""
