"""One adapter for each structure. `dispatch` picks the module, and calls its `adapt`."""
