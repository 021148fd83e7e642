"""Opening, saving, importing, exporting and recovery, with their dialogs."""
