"""Opens what earlier releases pickled. Nothing here is imported until such a pickle asks for it."""
