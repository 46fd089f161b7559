"""The workflow's stages, each from its input files to its output files, and what they share.

Every cluster job loads `study`, `details`, `layout`, `launch` and `workflow` again, so those import
nothing slow.
"""
