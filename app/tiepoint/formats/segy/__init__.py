"""SEG-Y: where the traces lie in the file, where they stand on the map, and their samples."""
