"""Graph files.

`input_file` turns any file into clean UTF-8, one module for each format parses that into a `Draft`, and `reading`
indexes the draft as a compact graph. `text_cells`, `column_types` and `node_names` do the work that formats share.
"""
