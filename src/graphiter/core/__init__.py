"""What everything else builds on: protocols, handles and labels, errors and the pickle format."""
