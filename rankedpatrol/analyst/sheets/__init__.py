"""Tables as people save them: reading CSV, TSV and xlsx files, and writing CSV."""
