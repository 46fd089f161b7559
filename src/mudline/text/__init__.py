"""Reading the text files that people save and type: encodings, delimited tables and YAML."""
