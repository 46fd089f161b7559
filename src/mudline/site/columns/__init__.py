"""A file's columns in any format, and what their names say that they hold."""
