"""A reader for each format of input. All end in the tables that the extension reads."""
